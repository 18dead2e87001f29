"""Makes out which cell is which, a step of the method at a time."""
