"""The lists on a form: tanks and their totals, the marks by draught, and the holds of a plan."""
