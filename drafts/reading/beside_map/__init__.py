"""What holds for a firm's own form once a map has read it: choices, our own lines, its tables and its account."""
