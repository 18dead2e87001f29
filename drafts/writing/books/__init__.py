"""What `drafts check-tables` writes: a page of curves, and a clean vessel workbook."""
