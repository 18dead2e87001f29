"""The hydrostatic and tank tables of a ship."""
