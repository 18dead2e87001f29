"""Load port against discharge port: pairing, bridge, causes and history. Touches no file."""
