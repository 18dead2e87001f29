"""When two spellings name the same ship, voyage or tank."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from drafts.model.wording.spelling import fold, letters, pattern, synonyms, words

_SHIP_PREFIX = pattern(r"^\W*(m\s*[./\\]?\s*[vst]|т\s*[./\\]?\s*х|motor vessel|теплоход|теплохід)(\W+|$)")


@lru_cache(maxsize=4096)
def ship_key(name: str | None) -> str:
    """
    >>> ship_key("M/V  Example-Tern") == ship_key("EXAMPLE TERN")
    True
    """
    return letters(_SHIP_PREFIX.sub("", fold(name or "")))


@lru_cache(maxsize=4096)
def imo_key(number: str | None) -> str:
    """The seven digits, or nothing for `n/a` and the like."""
    digits = re.sub(r"\D", "", number or "")
    return digits if len(digits) == 7 and int(digits) else ""


@lru_cache(maxsize=4096)
def voyage_key(voyage: str | None) -> str:
    """
    >>> voyage_key("Voy. No 07/26") == voyage_key("V7-26")
    True
    """
    parts = [part.lstrip("0") or "0" for part in words(voyage or "")]
    while len(parts) > 1 and parts[0] in ("v", "voy", "voyage", "no", fold("рейс")):
        parts.pop(0)
    return "-".join(parts)


_TANK_WORDS = synonyms(
    {
        "": "no nr n tank tanks tk tnk t water oil танк цистерна цист вода воды води",
        "side:p": "p ps port portside pt лб л левый лівий",
        "side:s": "s ss sb stb stbd starboard пб п пр прб правый правий",
        "side:c": "c ctr cntr centre center central дп цт ц центр центральный центральний",
        "holds:ballast": "wb wbt wbtk bw bwt swb swbt ballast бт балласт балластный балластная баласт баластний",
        "holds:fresh_water": "fw fwt fwtk fresh freshwater пв пресная пресной прісна прісної",
        "holds:fresh_water drinking": "dw dwt drinking potable питьевая питьевой питної",
        "holds:fuel_oil": "fo fot hfo hfot ho ifo vlsfo lsfo hsfo fuel heavy тт мазут топливный топливная",
        "holds:diesel_oil": "do dot mdo mgo mdf go lsmgo diesel дт дизельное",
        "holds:lub_oil": "lo lot lub lube масло масляная",
        "holds:slops": "slop slops sludge sewage слоп сливная сливной шлам шламовая шламовый зливна шламова",
        "holds:ballast forepeak": "fp fpt fptk fpk forepeak форпик форпік",
        "holds:ballast afterpeak": "ap apt aptk apk aftpeak afterpeak ахтерпик ахтерпік",
        "db": "db dbt dbtk doublebottom дд днищевой междудонный",
        "holds:ballast db": "dbwb dbwbt wbdb wbdbt dbbt",
        "holds:ballast topside": "ts tst tstk tswb tswbt topside uwt подпалубный",
        "wing": "w wt wing side борт бортовой бортовий",
        "hold": "ch hold holds трюм",
        "forward": "f fwd fore forward нос",
        "aft": "a aft after корм",
    }
)
_COMPOUNDS = re.compile(r"\b(fore|aft|after|double|top) (peak|bottom|side)\b|\b(port|starboard|stbd) side\b")
_PIPE = re.compile(r" \(pipe \d+\)$")
_CODE = re.compile(r"\s*[(\[](?:\d{3,}|[A-Z]\d[\d.]+[PSC]?)[)\]]\s*$|^[RT]\d[\d.]+[PSC]?\s+(?=.*\w{2})")


class TankName(NamedTuple):
    numbers: tuple[int, ...]
    side: str
    holds: str  # a category of deductibles, if the name tells
    kind: frozenset[str]  # double bottom, wing, and every word that we do not know


def _meanings(word: str) -> str:
    if word not in _TANK_WORDS and word[-1] in "psc" and len(word) > 2 and word[:-1] in _TANK_WORDS:
        return f"{_TANK_WORDS[word[:-1]]} side:{word[-1]}"  # FWp, DOs
    return _TANK_WORDS.get(word, word)


@lru_cache(maxsize=4096)
def tank_name(name: str) -> TankName:
    """
    >>> tank_name("NO.2 W.B TK(P)") == tank_name("2 WBT port") == tank_name("WBT 2P")
    True
    """
    spaced = re.sub(r"(?<=\w)\.?(?=tk\b)", " ", fold(name))
    text = _COMPOUNDS.sub(lambda match: match[3] or match[1] + match[2], " ".join(words(spaced)))
    numbers, sides, holds, kind = [], set(), "", set()
    for word in text.split():
        if word.isdecimal():
            numbers.append(int(word[:9]))
            continue
        for meaning in _meanings(word).split():
            if meaning.startswith("side:"):
                sides.add(meaning[5:])
            elif meaning.startswith("holds:"):
                holds = meaning[6:] if holds in ("", "ballast") or meaning == "holds:slops" else holds
            else:
                kind.add(meaning)
    return TankName(tuple(numbers), "".join(sorted(sides)), holds, frozenset(kind))


def is_tank_name(text: str) -> bool:
    """Whether a title or a label reads like a tank's name."""
    name = tank_name(text[:60])
    called_so = fold(text).startswith(("tank", "tk", fold("танк")))
    return len(text) <= 60 and bool(name.holds or name.kind & {"db", "wing", "hold"} or called_so)


def pipe_name(name: str, pipe: int) -> str:
    """The name for one pipe's tables, in a tank that has several sounding pipes."""
    return f"{name} (pipe {pipe})"


def tanks_named(name: str, category: str, candidates: Sequence[str]) -> list[str]:
    """The candidates that are plainly this tank. More than one means that the name is not enough.

    >>> tanks_named("FPT", "ballast", ["Fore peak (317)", "After peak (318)"])
    ['Fore peak (317)']
    """
    if found := _same_tanks(name, category, candidates):
        return found
    bare = {other: _CODE.sub("", _PIPE.sub("", other)) for other in candidates}
    found = _same_tanks(name, category, list(bare.values()))
    return [other for other in candidates if bare[other] in found]


def _same_tanks(name: str, category: str, candidates: Sequence[str]) -> list[str]:
    wanted = tank_name(name)
    if exact := [other for other in candidates if words(other) == words(name)]:
        return exact
    holds = wanted.holds or category
    alike = {
        other: theirs
        for other in candidates
        if (theirs := tank_name(other))[:2] == wanted[:2] and theirs.holds in ("", holds)
    }
    if same_kind := [other for other, theirs in alike.items() if theirs.kind == wanted.kind]:
        return same_kind
    # One name may leave out how the tank is built, but only a number then tells that it is the same tank.
    builds = {"db", "topside", "wing"}
    return [
        other
        for other, theirs in alike.items()
        if wanted.numbers and not (wanted.kind and theirs.kind) and wanted.kind | theirs.kind <= builds
        if holds in ("ballast", theirs.holds)  # a plain "DBT 1P" is no fuel tank's table
    ]
