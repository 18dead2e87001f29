"""From printed tables and reports, as plain text, a PDF or a Word document, to a grid of cells."""
