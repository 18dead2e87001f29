"""The version, a change of which makes the next run recompute every workbook, and the marks on our own files."""

VERSION = "1.0.1"

# Cells by which the product knows its own workbooks again. They are never translated.
COMPUTED_MARK = "drafts: computed workbook"
FIX_LIST_MARK = "drafts: what to fix"
MAP_MARK = "drafts: map of a form"
LANDMARKS_MARK = "drafts: landmarks of a form"
HINT = "›"  # opens the hints on our blank form
