"""Where the tonnes went: hypotheses about a suspicious voyage, and the choice among them."""
