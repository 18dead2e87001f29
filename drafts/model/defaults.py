"""Defaults that the commands show without importing the code that uses them."""

TIMEOUT = 120  # seconds for one workbook
POLL = 3  # seconds between looks at a watched folder
SETTINGS = "settings.xlsx"  # beside the input folder
