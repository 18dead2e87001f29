"""Hydrostatic and tank tables on pandas: interpolation and audit. Touches no file."""
