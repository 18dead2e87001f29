"""The version, a change of which makes the next run recompute every workbook, and the marks on our own files."""

VERSION = "1.1.0"

# Cells by which the product knows its own workbooks again. They are never translated.
COMPUTED_MARK = "drafts: computed workbook"
FIX_LIST_MARK = "drafts: what to fix"
MAP_MARK = "drafts: map of a form"
LANDMARKS_MARK = "drafts: landmarks of a form"
LIVE_MARK = "drafts: workings of the form"
OWN_FORMULAS = "ƒ"  # on the one-page form, what stands to its right is worked out, and not read
HINT = "›"  # opens the hints on our blank form
