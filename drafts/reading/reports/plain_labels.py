"""Which of our lines a report's label plainly names."""

from __future__ import annotations

from functools import lru_cache

from drafts.model.lines import ENDS, SIDES
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.forms.labels import lines_labelled
from drafts.reading.layouts.grid import says_by_survey
from drafts.reading.layouts.meanings import category_of, meanings

CORRECTED = {"forward": "draught_fp", "midship": "draught_midship", "after": "draught_ap"}
_IS_CORRECTED = pattern(r"corrected|corr'd|\bat (the )?(perp|[fa]\W?p\b)|исправл|виправл|corregid|corrigid|düzeltilmi")
_IS_A_DISTANCE = pattern(r"dist|mar[kc]|отстоян|марок|відстан")
_IS_A_CORRECTION = pattern(r"correction|corr?\b|поправк|correcci|düzeltme(si)?$")
_FIRST, _SECOND = pattern(r"first|1st|^1(?!\d)|перв|перш"), pattern(r"second|2nd|^2(?!\d)|втор|друг|nemoto")
_QUARTER_MEAN = pattern(r"quarter|\bmmm\b|\bq\W?m\b|mean of means? of|3/4 mean")
_BILL = pattern(r"\bb\W?/\W?l\b|\bbills? of lading|said to weigh|коносамент|conocimiento|connaissement")
_NOT_SURVEYED = pattern(
    r"shore|scale|shipper|declared|manifest|plan|\bto (be \w+ed|load|go)\b|diff|short|excess|previous|other"
    r"|\bhold|\bdry|long ton|\bl\W?t\b|so far|stow|allowance|весам|догруз|берег|разниц|різниц"
)
_BY_SURVEY = pattern(r"(quantity|weight|tonnage|total).*\b(by|per)\b.*(survey|draft|draught)")


@lru_cache(maxsize=4096)
def key_of(label: str) -> str | None:
    """The key of the line; None where the words leave a doubt, as a bare "Displacement" does.

    >>> key_of("Displacement after density"), key_of("Aft, corrected"), key_of("Displacement"), key_of("Cargo by B/L")
    ('displacement', 'draught_ap', None, 'bill_of_lading')
    """
    meant, text = meanings(label), fold(label)
    if _BILL.search(text):
        return None if "diff" in text else "bill_of_lading"
    if named := next((key for key in ("lcf", "mtc", "tpc", "lbp", "lbm") if key in meant), None):
        return named
    if _QUARTER_MEAN.search(text):
        return "quarter_mean"
    return _of_the_hull(meant, text) or _of_the_weights(label, meant, text) or _of_an_end(meant, text)


def key_of_sentence(words: str) -> str:
    """A tonnage that a sentence gives by draught survey is the cargo, whatever the goods are called."""
    is_surveyed = says_by_survey(words) and not _NOT_SURVEYED.search(fold(words)) and not category_of(words)
    return key_of(words) or ("cargo" if is_surveyed and "displacement" not in meanings(words) else "sentence")


def _of_the_hull(meant: frozenset[str], text: str) -> str | None:
    is_a_correction = _IS_A_CORRECTION.search(text) and not _IS_CORRECTED.search(text)
    if "displacement" in meant:
        told = {"net": "net_displacement", "density": "displacement", "trim": "trimmed_displacement"}
        told |= {"table": "table_displacement"}
        return next((key for word, key in told.items() if word in meant), None)
    if "density" in meant:
        if "correction" in meant:
            return "density_correction" if is_a_correction else None
        return "table_density" if "table" in meant else "density" if "observed" in meant else None
    if "trim" in meant and is_a_correction:
        return "first_trim" if _FIRST.search(text) else "second_trim" if _SECOND.search(text) else "total_trim"
    return None


def _of_the_weights(label: str, meant: frozenset[str], text: str) -> str | None:
    if "light_ship" in meant or "constant" in meant:
        return next(iter(meant)) if len(meant) == 1 and not _NOT_SURVEYED.search(text) else None
    if "cargo" in meant or _BY_SURVEY.search(text):
        return None if _NOT_SURVEYED.search(text) or meant & {"density", "ballast", "deadweight"} else "cargo"
    if "total" in meant and not category_of(label):
        is_ours = any(item.key == "deductibles" for item in lines_labelled(label))
        return "deductibles" if is_ours or "deduc" in text else None
    return None


def _of_an_end(meant: frozenset[str], text: str) -> str | None:
    ends, sides = meant.intersection(ENDS), meant.intersection(SIDES)
    if _IS_A_DISTANCE.search(text) and ends and not sides and not meant & {"mean", "correction", "draught"}:
        return f"marks_{next(iter(ends))}" if len(ends) == 1 else None
    if len(ends) != 1 or len(sides) > 1 or ("medio" in text and not sides):  # in Spanish, both mean and amidships
        return None
    (end,) = ends
    if _IS_CORRECTED.search(text):
        return CORRECTED[end]
    if _IS_A_CORRECTION.search(text):
        return f"{end}_correction"
    return f"{end}_{next(iter(sides))}" if sides else f"{end}_mean" if "mean" in meant else None
