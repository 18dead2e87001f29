"""The draught survey method, from readings to cargo. Touches no file."""
