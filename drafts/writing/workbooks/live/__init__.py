"""The one-page form that gives the figure in Excel alone."""
