"""The sheet that is printed and signed. It holds only formulas, and shows only the surveys in use.

Each row opens with the marker of the form's own formulas, so a run reads nothing here, and tells of a typed figure.
"""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping, Sequence

from drafts.model.lines import DRAUGHTS, ENDS, line
from drafts.model.survey import Stage
from drafts.model.version import FORMULAS_MARK, VERSION
from drafts.model.wording.text import Text, joined, phrase
from drafts.writing.workbooks.blank import Forms
from drafts.writing.workbooks.excel import GREY, NAVY, PALE, RULE, address, number_format
from drafts.writing.workbooks.live.further_sheets import name_of
from drafts.writing.workbooks.live.specimen import STAGES
from drafts.writing.workbooks.live.typed_text import quoted

NUMBER, LABEL, UNIT, FIRST = 1, 2, 4, 5  # columns; a label takes two
LAST = FIRST + len(STAGES) - 1
ASIDE = LAST + 2  # hidden, for the formulas that arrange the page
_WIDTHS = (0.3, 3.6, 19, 25, 5, *[52 / len(STAGES)] * len(STAGES))
_HEIGHT = 13  # points, of a row
_LOGO = 150, 46  # pixels at most
_ROOM_FOR_CAUTIONS = 640  # characters
_PARTICULARS = (
    ("vessel", "imo"),
    ("port", "voyage"),
    ("commodity", "survey_no"),
)
_OF_THE_SHIP = (
    ("lbp", "constant"),
    ("light_ship", "declared_constant"),
    ("other_cargo", "shore_figure"),
)
_BOLD = ("quarter_mean", "displacement", "deductibles", "net_displacement", "running_total")
_OF_PARCELS = ("parcel_name", "parcel", "running_total")  # printed only with an intermediate survey
Shown = Callable[[str, Stage | None], str]  # from a line to the formula of what is printed for it


def _lines(deductibles: Sequence[str]) -> tuple[str, ...]:
    return (
        "date",
        *(f"{end}_{side}" for end in ENDS for side in ("port", "starboard")),
        *(f"marks_{end}" for end in ENDS),
        *("draught_fp", "draught_midship", "draught_ap", "trim", "sag", "heel", "quarter_mean", "keel"),
        *("table_draught", "table_displacement", "tpc", "lcf", "mtc_rate", "first_trim", "second_trim"),
        *("table_density", "density", "density_correction", "displacement"),
        *(*deductibles, "deductibles", "net_displacement", *_OF_PARCELS),
    )


class PrintedPage:
    def __init__(self, forms: Forms) -> None:
        self.forms, self.book = forms, forms.book
        self.sheet = self.book.sheet(phrase("print_sheet"), _WIDTHS)
        self.row, self.aside = -1, -1

    def write(self, shown: Shown, deductibles: Sequence[str], status: str, cautions: Mapping[str, str]) -> None:
        """Writes the printed page.

        `status` is the cell of the words beside the cargo; `cautions` has the other words' formulas, by line.
        """
        self.shown = shown
        self._letterhead()
        self._cargo(status)
        self._pairs(_PARTICULARS)
        self._surveys(_lines(deductibles))
        self._pairs(_OF_THE_SHIP)
        self._cautions(cautions)
        self._signatures()
        self._set_up()

    def _next(self, height: float = _HEIGHT) -> None:
        self.row += 1
        self.sheet.set_row(self.row, height)
        self.book.put(self.sheet, self.row, 0, FORMULAS_MARK, font_color="white")

    def _put(self, first: int, last: int, content: Text | str, **look: object) -> None:
        """Writes across these columns of the present row. A plain string is a formula."""
        if last > first:
            self.sheet.merge_range(self.row, first, self.row, last, "", self.book.style(**look))
        if isinstance(content, str):
            self.book.put_formula(self.sheet, self.row, first, content, self.book.style(**look), "")
        else:
            self.book.put(self.sheet, self.row, first, content, **look)  # type: ignore[arg-type]

    def _helper(self, formula: str) -> str:
        """The address of a hidden cell with that formula."""
        self.aside += 1
        self.book.put(self.sheet, self.aside, 0, FORMULAS_MARK, font_color="white")
        self.book.put_formula(self.sheet, self.aside, ASIDE, formula, self.book.style(), "")
        return address(self.aside, ASIDE)

    def _said(self, words: object) -> str:
        return quoted(self.book.say(words))

    def _letterhead(self) -> None:
        firm = self.forms.filling.letterhead
        self._next(22)
        self._put(NUMBER, LAST - 2, 'firm&""', bold=True, font_size=13, font_color=NAVY, shrink=True)
        self._next(16)
        settled = joined(*(firm.address or "").splitlines(), firm.email, between=" · ")
        where = settled if firm.address else 'TRIM(office&" "&telephone)'
        rule = {"bottom": 2, "bottom_color": NAVY, "valign": "top"}
        self._put(NUMBER, LAST, where, font_size=8, font_color=GREY, shrink=True, **rule)
        if firm.logo:
            self._logo(firm.logo)

    def _logo(self, picture: bytes) -> None:
        from PIL import Image  # slow to import, and many firms have no logo

        width, height = Image.open(io.BytesIO(picture)).size
        scale = min(_LOGO[0] / width, _LOGO[1] / height)
        room = 2 * (7 * _WIDTHS[-1] + 5)  # pixels, in the last two columns
        place = {"x_scale": scale, "y_scale": scale, "x_offset": int(room - width * scale) - 2}
        self.sheet.insert_image(0, LAST - 1, "logo.png", {"image_data": io.BytesIO(picture), **place})

    def _cargo(self, status: str) -> None:
        finished, loading = self.shown("finished", None), self.shown("loading", None)
        self._next(26)
        title = f"IF({finished},{self._said(phrase('report_title'))},{self._said(phrase('report_interim_title'))})"
        self._put(NUMBER, LAST, title, bold=True, font_size=14, font_color=NAVY)
        final, interim = (
            f"IF({loading},{self._said(phrase(f'{key}_loading'))},{self._said(phrase(f'{key}_discharging'))})"
            for key in ("cargo", "report_interim")
        )
        caption = f"IF(ISNUMBER(cargo),IF({finished},{final},{interim}),{self._said(phrase('print_no_figure'))})"
        box = {"bg_color": PALE, "indent": 1, "align": "left"}
        self._next(28)
        self._put(NUMBER, UNIT, caption, font_size=10, bold=True, text_wrap=True, **box)
        tonnes = f'{number_format(line("cargo").decimals)}" {self.book.say(phrase("t"))}"'
        figure = {**box, "align": "right", "font_color": NAVY}
        self._put(FIRST, LAST, "cargo", bold=True, font_size=20, num_format=tonnes, **figure)
        self._next(11)
        self._put(NUMBER, LAST, f'{status}&""', font_size=8, shrink=True, **box)
        self._next(4)

    def _pairs(self, rows: Sequence[tuple[str, str]]) -> None:
        """Two labelled values a row. A label is left out with its value."""
        for keys in rows:
            self._next()
            places = ((NUMBER, LABEL, LABEL + 1, UNIT), (FIRST, LAST - 2, LAST - 1, LAST))
            for item, (first, last, left, right) in zip(map(line, keys), places, strict=True):
                value = self.shown(item.key, None)
                label = self._said(joined(item.label, item.unit if item.numeric else None, between=", "))
                self._put(first, last, f'IF({value}="","",{label})', font_size=8, font_color=GREY, shrink=True)
                look = {"num_format": number_format(item.decimals)} if item.numeric else {}
                self._put(left, right, value, bold=True, align="left", indent=1, shrink=True, **look)

    def _places(self) -> tuple[list[str], str]:
        """For each column, the cell with the number of its survey, or 0; and the cell that counts the surveys.

        The surveys in use close up to the right.
        """
        used = ["1"]
        for stage in STAGES[1:-1]:
            typed = ",".join(name_of(key, stage) for key in (*DRAUGHTS, "density"))
            used.append(f"IF(COUNTA({typed})>0,1,0)")
        used.append(f"IF({self.shown('finished', None)},1,0)")
        counts = [self._helper("+".join(used[: number + 1])) for number in range(len(STAGES))]
        ranks = (f"{counts[-1]}-{later}" for later in reversed(range(len(STAGES))))
        return [self._helper(f"IFERROR(MATCH({rank},{counts[0]}:{counts[-1]},0),0)") for rank in ranks], counts[-1]

    def _across(self, places: Sequence[str], values: Sequence[str], **look: object) -> None:
        for column, place in enumerate(places, FIRST):
            self._put(column, column, f'CHOOSE({place}+1,"",{",".join(values)})', align="right", **look)

    def _surveys(self, keys: Sequence[str]) -> None:
        places, count = self._places()
        self._next(25)
        head = {"bold": True, "font_size": 8, "font_color": NAVY, "bottom": 1, "bottom_color": NAVY, "valign": "bottom"}
        self._put(NUMBER, UNIT, '""', **head)
        self._across(places, [self._said(stage.label) for stage in STAGES], text_wrap=True, **head)
        has_parcels = self._helper(f"{count}>1+IF({self.shown('finished', None)},1,0)")
        for key in keys:
            self._line(key, places, has_parcels if key in _OF_PARCELS else None)
        self._next(5)

    def _line(self, key: str, places: Sequence[str], wanted: str | None) -> None:
        """Writes a line's row. With `wanted`, the row is white paper unless that cell is true."""
        item, values = line(key), [self.shown(key, stage) for stage in STAGES]
        label = joined(item.label, phrase("aft_is_plus") if item.kind == "position" else None, between=", ")
        texts = [self._said(text or "") for text in (item.number and f"{item.number:03}", label, item.unit)]
        self._next()
        rule: dict[str, object] = {"bottom": 1, "bottom_color": RULE}
        if wanted:
            self._format_if(NUMBER, wanted, **rule)
            texts, values = ([f'IF({wanted},{part},"")' for part in parts] for parts in (texts, values))
            rule = {}
        look = {**rule, "bold": key in _BOLD, "shrink": True}
        self._put(NUMBER, NUMBER, texts[0], font_size=7, font_color=GREY, **rule)
        self._put(LABEL, UNIT - 1, texts[1], **look)
        self._put(UNIT, UNIT, texts[2], font_size=7, font_color=GREY, align="center", shrink=True, **rule)
        if item.kind == "date":
            self._format_if(FIRST, f"MOD({address(self.row, FIRST).replace('$', '')},1)=0", num_format="yyyy-mm-dd")
            self._across(places, values, num_format="yyyy-mm-dd hh:mm", font_size=8, **look)
        else:
            self._across(places, values, num_format=number_format(item.decimals) if item.numeric else "General", **look)

    def _format_if(self, first: int, test: str, **look: object) -> None:
        rule = {"type": "formula", "criteria": f"={test}", "format": self.book.workbook.add_format(look)}
        self.sheet.conditional_format(self.row, first, self.row, LAST, rule)

    def _cautions(self, cautions: Mapping[str, str]) -> None:
        parts = []
        for key, words in cautions.items():
            cell = self._helper(f"TRIM({words})")
            parts.append(f'IF({cell}="","","• "&{self._said(line(key).label)}&" — "&{cell}&" ")')
        every = self._helper(f"TRIM({'&'.join(parts)})")
        more = self._said(phrase("print_more_cautions", sheet=phrase("live_sheet")))
        self._next()
        self._put(NUMBER, LAST, f'IF({every}="","",{self._said(phrase("print_cautions"))})', bold=True, font_color=NAVY)
        self._next(62)
        words = f'IF(LEN({every})>{_ROOM_FOR_CAUTIONS},LEFT({every},{_ROOM_FOR_CAUTIONS})&"… "&{more},{every})'
        self._put(NUMBER, LAST, words, font_size=8, text_wrap=True, valign="top")

    def _signatures(self) -> None:
        sides = ((NUMBER, UNIT - 1), (FIRST, LAST))
        self._next()
        for side, title in zip(sides, (phrase("signed_surveyor"), phrase("signed_ship")), strict=True):
            self._put(*side, title, bold=True)
        self._next(26)
        for side, key in zip(sides, ("surveyor", "chief_officer"), strict=True):
            name = '""'
            for stage in STAGES:  # the latest that is named
                name = f'IF({name_of(key, stage)}="",{name},{name_of(key, stage)})'
            self._put(*side, name, bottom=1, valign="bottom", align="left")
        self._next()
        for side in sides:
            self._put(*side, phrase("signature"), font_size=7, font_color=GREY, valign="top")

    def _set_up(self) -> None:
        sheet = self.sheet
        sheet.set_column(ASIDE, ASIDE, None, None, {"hidden": True})
        sheet.print_area(0, NUMBER, self.row, LAST)
        sheet.fit_to_pages(1, 1)
        sheet.center_horizontally()
        sheet.set_margins(0.55, 0.45, 0.4, 0.55)
        sheet.set_footer(f"&L&7drafts {VERSION}&R&7&P / &N", {"margin": 0.3})
        sheet.protect()
