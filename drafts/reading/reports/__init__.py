"""A report with few or no formulas. Labels and positions propose its lines, and its own sums accept them."""
