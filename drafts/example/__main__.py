"""Writes the example's workbooks into the given input folder."""

import sys
from pathlib import Path

from drafts.example.passages import example_inputs

if __name__ == "__main__":
    for source, content in example_inputs().items():
        path = Path(sys.argv[1] if sys.argv[1:] else "input") / source
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
