"""The invented bulk carrier of the example. `python -m drafts.example input` writes her workbooks."""
