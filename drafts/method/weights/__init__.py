"""All on board that is not cargo: Forms D."""
