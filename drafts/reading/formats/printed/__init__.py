"""From printed tables, as plain text or as a PDF, to a grid of cells."""
