"""Pages and PDFs."""
