"""A grid of cells as a table: its headings, its columns and its records."""
