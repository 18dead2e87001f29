"""The labelled lines and the tank lists of Forms A to E."""
