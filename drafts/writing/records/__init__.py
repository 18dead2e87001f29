"""JSON, the registers and the index."""
