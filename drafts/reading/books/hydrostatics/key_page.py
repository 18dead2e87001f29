"""Reads what a book says of itself in words: on a key page, or in notes beside its tables."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import islice

from drafts.model.findings import Finding, finding
from drafts.model.place import Place
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.books.hydrostatics import laws
from drafts.reading.books.hydrostatics.thresholds import DENSITY, KEEL, LONGEST_TITLE, TITLE_REACH
from drafts.reading.books.hydrostatics.titles import draughts_in, trim_sign_in
from drafts.reading.formats.sheet import Sheet, is_number
from drafts.reading.forms.labels import form_titled, lines_labelled
from drafts.reading.values import conventions
from drafts.reading.values.units import unit_in

_TITLE = pattern(
    r"\bkey\b|legend|abbreviat|explanat|symbols|definitions|nomenclature|conventions|reference (sys|point)"
    r"|обозначени|пояснени|позначенн|поясненн"
)
_KEEL = pattern(r"keel\W+(plat\w+\W+)?thick|thickness of (the )?keel|keel plate|(толщин|товщин)\w+ (\w+ )?к[иі]л")
_DENSITY = pattern(r"density|specific gravity|\bs\.?g\b|плотност|густин|удельн\w+ вес")
_OF_THE_SEA = pattern(
    r"sea|salt|table|hydrostat|trim|морск|морськ|заборт|таблиц|^\W*(water |relative )?(dens|spec|s\.?g\b)"
)
_LONGITUDINAL = pattern(r"\bl\.?c\.?[fa]\b|\bxf\b|flo\w*tation|longitudinal (pos|cent|dist|co)|абсцис")
_MIDSHIP = pattern(r"mid|мидел|мідел")
_FIGURE = re.compile(r"(?<![\w.,/^])(\d+(?:[.,]\d+)?) ?(mm|мм|cm|см|m|м)?(?![\w.,]*\d)")


@dataclass
class Key:
    """What a book's key page says: signs, keel thickness and density. A thing stated in two ways counts as unstated."""

    stated: dict[str, dict[str | float, Place]] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)  # of the first word of each line, which may be a heading

    def read(self, sheet: Sheet, *, has_tables: bool) -> None:
        top = [sheet.name, *(words[0][1] for words in islice(sheet.words.values(), TITLE_REACH))]
        is_key = any(_TITLE.search(fold(text)) for text in top)
        if sheet.hidden or not (has_tables or is_key or sheet.printed) or any(map(form_titled, top)):
            return
        is_prose = is_key and not has_tables and len(sheet.words) > len(sheet.rows) / 2
        lines = sheet.words if is_prose else sheet.free_words()
        for row, words in lines.items():
            self._read_line(sheet, row, *words[0], is_of_hydrostatics=has_tables or is_prose)

    def _read_line(self, sheet: Sheet, row: int, column: int, label: str, *, is_of_hydrostatics: bool) -> None:
        text = " ".join(str(cell) for _, cell in sheet.filled(row))[:LONGEST_TITLE]
        symbol, _, meaning = fold(text).partition(" ")
        self.meanings.setdefault(symbol, meaning.strip(" -=:"))
        said = _statements(text)
        if not is_of_hydrostatics:
            said.pop("trim_sign", None)  # it may be a tank's
        is_form_line = bool(said) and len(list(sheet.filled(row))) > 1 and bool(lines_labelled(label))
        for name, value in said.items():
            if not is_form_line or name not in ("lcf_origin", "trim_sign"):
                self.stated.setdefault(name, {}).setdefault(value, sheet.place(row, column))
        if said and not is_form_line and sum(is_number(cell) for _, cell in sheet.filled(row)) < 2:
            sheet.settle_row("checked", row)

    def text(self, name: str) -> str | None:
        return value if isinstance(value := self._only(name), str) else None

    def number(self, name: str) -> float | None:
        return value if isinstance(value := self._only(name), float) else None

    def _only(self, name: str) -> str | float | None:
        values = list(self.stated.get(name, ()))
        return values[0] if len(values) == 1 else None

    def meaning_of(self, heading: str) -> str:
        """What the key says that a heading stands for."""
        return self.meanings.get(fold(heading).partition(" ")[0].rstrip(","), "")

    def draughts_under(self, heading: str) -> str | None:
        """Returns "moulded", "extreme" or None. If the key explains both, its line for this heading decides."""
        return self.text("draughts") or draughts_in(self.meaning_of(heading))

    def keel_note(self) -> Finding | None:
        keel = self.number("keel")
        return finding("hydrostatics-read-as.keel", self.stated["keel"][keel], keel=keel) if keel else None


def _statements(text: str) -> dict[str, str | float]:
    folded = fold(text)
    said = {
        "draughts": draughts_in(text),
        "trim_sign": trim_sign_in(text),
        "keel": _keel(folded),
        "density": _density(folded),
        "lcf_origin": _lcf_origin(folded),
    }
    return {name: value for name, value in said.items() if value}


def _keel(text: str) -> float | None:
    """Returns the keel thickness that a line states, in metres. With no unit, its size tells m from mm."""
    words = _KEEL.search(text)
    figure = _FIGURE.search(text, words.end()) if words else None
    if not figure:
        return None
    value, unit = float(figure[1].replace(",", ".")), unit_in(f"keel ({figure[2]})" if figure[2] else text, "length")
    return next((round(value * k, 5) for k in ([unit] if unit else [1, 0.001]) if laws.within(value * k, KEEL)), None)


def _density(text: str) -> float | None:
    words = _DENSITY.search(text)
    figure = _FIGURE.search(text, words.end()) if words and _OF_THE_SEA.search(text) else None
    value = float(figure[1].replace(",", ".")) if figure else 0.0
    return next((density for density in (value, value / 1000) if laws.within(density, DENSITY)), None)


def _lcf_origin(text: str) -> str | None:
    clauses = (clause for clause in re.split(r";|\. ", text) if _LONGITUDINAL.search(clause))
    clause = re.split(r"\btrim\b(?!ming)|диф+ерент", next(clauses, ""))[0]
    origin = conventions.lcf_origin(re.sub(r"^\S+ - ", "", clause))  # that dash is no minus
    return None if origin in ("ap", "fp") and _MIDSHIP.search(clause) else origin
