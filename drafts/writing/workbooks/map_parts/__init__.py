"""Parts of the map of a firm's own form."""
