"""From statements and voyages to workbooks, pages, PDF and JSON."""
