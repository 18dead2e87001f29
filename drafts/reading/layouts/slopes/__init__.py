"""Learns and proves a form that has formulas, by moving its cells and seeing what follows."""
