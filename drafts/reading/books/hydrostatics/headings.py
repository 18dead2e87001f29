"""What the words of a heading propose. The figures under it decide."""

from __future__ import annotations

import re
from functools import lru_cache

from drafts.model.wording.spelling import fold, pattern
from drafts.reading.books.hydrostatics.thresholds import LONGEST_HEADING
from drafts.reading.values.units import split_units, unit_factor

DIMENSIONS = {"displacement": "mass", "tpc": "tpc", "lcf": "length", "mtc": "mtc", "area": "area"}
EXTREME, MOULDED = pattern(r"ext|keel|^tk\b|габарит"), pattern(r"\bmou?ld|\bmol\b|mld|^tm\b|теорет|型[吃喫]水")
WITH_SHELL = pattern(r"\bext|total|shell|append|полн|повн")
FRESH, SALT = pattern(r"fw\b|f\.w|fresh|пресн|прісн"), pattern(r"sw\b|s\.w|salt|sea|морск|морськ")
_LCF = pattern(r"^(l\.?c\.?f|xf|x f\b|(longitudinal )?cent(re|er) of flo|положение центра тяжести пло)")
_LOOKALIKES = pattern(  # columns, and lines of a form, that are easily mistaken for those that we need
    r"diff|^vol|^dis[pl]*v|\bm ?\^?3\)?$|^lcb|^xc\b|\bkm|^tkm|angle|wetted|coef|correct|summer|\bat [fa]\.?p"
    r"|\bport|starb|stbd|\b(fore|fwd|forward|aft|after)$|носом|кормой|кормою|левого|правого"
)
_DRAUGHT = pattern(
    r"^((mean|extreme|ext|moulded|molded|mld|keel|средняя|середня)\.? )?(draught|draft|осадка|осі-? ?дання)"
    r"|^(t|tk|tm|d|d ?ext|d ?mld)$"
)
_QUANTITIES = {  # the first that fits
    "mtc": pattern(r"^(mtc|mct|mt1|mtm|mti|moment|момент)|тм/см|t\W?m/cm"),
    "tpc": pattern(r"^(tpc|tpi|tp1|tcp|immersion|tonnes per|tons per|число тонн|тонн\w* на)|^q\b"),
    "displacement": pattern(r"^(disp|dism|δ|∆|водоизм|водотон)|^(m|d0|d 0)$"),
    "area": pattern(r"^(wla|wpa|awp?|s)$|^water ?pl|площадь (ватерл|вл)|площа (ватерл|вл)"),
    "trim": pattern(r"^(trim|дифферент|диферент)"),
}
_UNNEEDED = {
    "Deadweight": pattern(r"dead|\bdw|\bd/w|дедв|cargo|груз|вантаж"),
    "Volume": pattern(r"vol|dis[pl]*v|∇|\b[mм] ?\^?3|объ[её]м|об.єм"),
    "KB": pattern(r"^(v?kb|vcb|zc)\b|vert\w* cent"),
    "TCB": pattern(r"^(tc[bf]|y[cf])\b|transv\w* cent|ордината"),
    "LCB": pattern(r"^(lcb|xc|xb)\b|buoyancy"),
    "KM": pattern(r"^[tl]?[kbg]m ?[tl]?\b|^(zm|r)[o0]?\b|metac|метацентр"),
    "WSA": pattern(r"^wsa?\b|wetted|смоч|см\.? ?пов"),
    "Coefficient": pattern(r"^c(b|p|m|wp?)\b|coef|коэф|коеф"),
}


@lru_cache(maxsize=2048)
def quantity_of(header: str) -> str | None:
    """Returns the quantity that a column's heading proposes, or None if it is not one that a survey needs.

    >>> [quantity_of(text) for text in ("T, м", "M, т", "DISPL SW", "LCB", "Immersion (TPc) tonne/cm", "VOLMLD")]
    ['draught', 'displacement', 'displacement', None, 'tpc', None]
    """
    if len(header) > LONGEST_HEADING:
        return None
    (bare, units), whole = split_units(header), fold(header)
    bare = fold(bare)
    if centre := _LCF.match(bare):  # whatever directions its header names; but "LCF draft" is the draught there
        return "draught" if bare[centre.end() :].strip(". ") in ("draught", "draft") else "lcf"
    if _LOOKALIKES.search(bare) or _LOOKALIKES.search(whole) or (bare in ("m", "s") and bare == whole):
        return None
    if _DRAUGHT.search(bare):
        return "displacement" if bare == "d" and any(unit_factor(unit, "mass") for unit in units) else "draught"
    return next((key for key, words in _QUANTITIES.items() if words.search(bare) or words.search(whole)), None)


@lru_cache(maxsize=2048)
def unneeded_name(header: str) -> str | None:
    """The name of a quantity that no survey needs.

    >>> unneeded_name("K.M.T. (m)"), unneeded_name("LCF")
    ('KM', None)
    """
    text = re.sub(r"(?<=\b\w)\.", "", fold(header))
    return next((name for name, words in _UNNEEDED.items() if words.search(text)), None)


def quantity_in(caption: str) -> str | None:
    """The quantity that a caption such as "--- total displacement t ---" names, after any other words."""
    words = caption.strip("-=*_ ").split()
    keys = (quantity_of(" ".join(words[start:])) for start in range(len(words)) if len(words[start]) > 2)
    return None if unneeded_name(caption) else next((key for key in keys if key in DIMENSIONS), None)
