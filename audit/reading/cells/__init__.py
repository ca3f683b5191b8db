"""The value of one cell: text, numbers, dates, units and choices from a list."""
