"""The unattended run: scan, skip what is unchanged, compute on every core, publish whole."""
