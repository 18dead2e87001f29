"""From one cell to a number, a date or a choice, in our units and signs."""
