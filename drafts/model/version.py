"""Constants that every layer may need, and that cost nothing to import."""

VERSION = "1.2.0"  # a change makes the next run calculate every workbook again

# Cells by which the product knows its own workbooks again. They are never translated.
COMPUTED_MARK = "drafts: computed workbook"
FIX_LIST_MARK = "drafts: what to fix"
MAP_MARK = "drafts: map of a form"
LANDMARKS_MARK = "drafts: landmarks of a form"
QUESTIONS_MARK = "drafts: the form or the method"
ASKING_MARK = "drafts: this map asks before it overrules its form"  # maps of release 1.1.0 lack it
LIVE_MARK = "drafts: workings of the form"
FORMULAS_MARK = "ƒ"  # on the one-page form, what stands to its right is worked out, and not read
FORMULA_COLUMN_MARK = "ƒ↓"  # in a sheet's first row: the same of the column under it
HINT = "›"  # opens the hints on our blank form

# Defaults of the commands.
TIMEOUT = 120  # seconds for one workbook
POLL = 3  # seconds between looks at a watched folder
SETTINGS = "settings.xlsx"  # beside the input folder
