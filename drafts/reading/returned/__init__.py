"""Our own workbooks with formulas in them, when they are dropped back."""
