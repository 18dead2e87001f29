"""The marked copy: marks are added to the workbook's own XML, so that all else in it stays as it was."""
