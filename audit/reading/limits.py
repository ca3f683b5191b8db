"""Sizes past which a file is refused. A national register is about a million rows and 1 GB.

A year of hours from 10,000 meters is 88 million rows and 4 to 6 GB.
"""

MAX_TEXT_BYTES = 8 * 2**30
MAX_WORKBOOK_BYTES = 250 * 2**20
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_WORKBOOK_CELLS = 100_000_000
MAX_ROWS = 100_000_000
MAX_COLUMNS = 2_000
MAX_LINE_CHARS = 1_000_000
# Of a cell that is read. Longer text in an ignored column does no harm.
MAX_CELL_CHARS = 2_000

MAX_PDF_BYTES = 50 * 2**20
MAX_PDF_PAGES = 200
MAX_PDF_SECONDS = 180
# A longer file is a plain table, and is not searched for titles and further tables.
MAX_PRINTOUT_LINES = 20_000
MAX_FOLDER_FILES = 5_000
