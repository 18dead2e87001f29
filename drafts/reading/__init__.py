"""From the bytes of a workbook to a job: cells, labels, forms and tables."""
