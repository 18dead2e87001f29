"""The blank form for a barge: four corners, and her scale."""

from __future__ import annotations

from collections.abc import Sequence

from drafts.model.lines import SIDES, line
from drafts.model.wording.text import phrase
from drafts.writing.workbooks.blank import Filling, Forms, with_aside

_LINES = (
    *("vessel", "voyage", "operation", "port", "commodity", "lbp", "light_ship", "deflection", "trim_method", "date"),
    *(f"{end}_{side}" for end in ("forward", "after") for side in SIDES),
    *("marks_forward", "marks_after", "density", "table_density", "ballast", "others"),
)
_AMIDSHIPS = ("midship_port", "midship_starboard", "marks_midship")


def barge_form(languages: Sequence[str], filling: Filling) -> bytes:
    filling.values |= {"deflection": "none", "trim_method": "none"}
    forms, items = Forms(languages, filling), list(map(line, _LINES))
    forms.hints = {"forward_port": phrase("hint_corners")} | dict.fromkeys(_AMIDSHIPS, phrase("hint_amidships"))
    forms.hints["marks_midship"] = phrase("hint_with_amidships")
    sheet = forms.sheet(phrase("barge_sheet"), phrase("barge_form"), (4.5, 54, 22, 22, 60))
    row = forms.lines(sheet, forms.lines(sheet, 3, items, hints_at=4), items, sorted(filling.surveys))
    row = forms.lines(sheet, row, [line("transhipped_with")], hints_at=4)
    row = forms.lines(sheet, row, map(line, _AMIDSHIPS), sorted(filling.surveys))
    sheet.print_area(0, 0, row, 3)
    sheet = forms.book.sheet(phrase("hydrostatics"), (22, 22))
    forms.hint(sheet, 0, 0, phrase("hint_scale"))
    headings = [
        with_aside(*head) for head in (("table_displacement", "t"), ("table_deadweight", "t"), ("table_volume", "m3"))
    ]
    forms.table(sheet, 2, None, [with_aside("across_draught", "m"), None])
    sheet.data_validation(2, 1, 2, 1, {"validate": "list", "source": list(map(forms.book.say, headings))})
    forms.book.put(sheet, 2, 1, None, "input", "text")
    return forms.book.close()
