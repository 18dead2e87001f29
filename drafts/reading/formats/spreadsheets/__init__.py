"""The files that Excel and LibreOffice save."""
