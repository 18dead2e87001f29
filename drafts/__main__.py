"""`python -m drafts` is the `drafts` command."""

from drafts.cli import main

if __name__ == "__main__":
    main(prog_name="drafts")
