"""What the words on a firm's form hint at. They settle only what its arithmetic cannot."""

from __future__ import annotations

import re
from functools import lru_cache

from drafts.model.lines import CATEGORIES
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Stage
from drafts.model.wording.names import is_tank_name, tank_name
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.forms.labels import stage_in
from drafts.reading.values.conventions import lcf_origin

_HINTS = {
    "forward": r"\b(fwd|fore\w*|forward|for'?d|bow|stem|[dtx]?f[ps]?|proa|prua|avant|vorn\w*"
    r"|ba[sş]\w{0,2}|pruva|depan|haluan)\b"
    r"|\bнос|\bніс|艏|船首",
    "after": r"\b(aft|stern|[dtx]?a[ps]?|popa|poppa|arri[eè]re|achter\w*|k[iı][cç]\w{0,2}|belakang|buritan)\b"
    r"|\bafter\b(?! (load|disch|trim|dens|corr))|\bкорм|艉|船尾",
    "midship": r"\b(a?mid\w*|[dtx]?m[ps]?|medio|centro|meio|milieu|mitte|vasat|orta|tengah)\b|\bмид|\bмід|舯|船中",
    "port": r"^p$|\b(port|p/s|ps|babor|b[aâ]bord|bombordo|backbord|bb|i\W?skele|kiri|л/?б|лев\w*|лів\w*)\b| p$|左",
    "starboard": r"^s$|\b(starb\w*|stbd?|s/s|sb|estribor|tribord|boreste|steuerbord|sancak|kanan"
    r"|пр?/?б|прав\w*)\b| s$|右",
    "draught": r"draft|draught|осад|осід|calado|tirant|tiefgang|su çekimi|sarat|吃水",
    "mean": r"mean|aver|средн|середн|medi[ao]|promedio|moyen|mittel|ortalama|rata|平均",
    "correction": r"corr|поправк|исправ|düzelt|korr|koreksi|修正",
    "keel": r"keel|кил[ья]|кіл[ья]|quilla|quille|kiel|omurga|lunas",
    "lbp": r"\bl\W?[bp]\W?p\b|betw\w* p|b/?w p|\bl ?пп|между перп|між перп|\be\W?p\W?p\b|entre perp|dikme|垂线间",
    "lbm": r"\bl\W?b\W?m\b|(betw\w*|b/?w) marks|между марк|між марк|entre marcas",
    "tpc": r"\bt\W?p\W?[ci]\b|\btcp\b|^q\b|т/см|t/cm|per cent[i]|на 1 ?см",
    "lcf": r"\bl\W?c\W?f\b|\bxf\b|\bc\W?f\b|flo[a]?ta|漂心",
    "mtc": r"\bm\W?(t\W?c|c\W?t)|\bmt[i1]|\bdm\b|\bdm/|момент|moment|тм/см",
    "trim": r"trim|диф+ер|asiento|assiette|纵倾",
    "displacement": r"disp|водоизм|водотон|despla|d[eé]pla|desloc|verdr|排水",
    "density": r"dens|\bs\.?g\b|плотн|густин|щільн|dichte|yoğun|密度",
    "table": r"tabl|hydro|standard|standart|\bstd\b|табл|book",
    "observed": r"dock|obs|actual|measur|harbou?r|river|факт|заб|muelle|liman",
    "total": r"total|\bsum|всего|итого|усього|разом|toplam|deduct|known|consumab|запас|summe|合计",
    "net": r"\bnet|чист|без запас|净",
    "cargo": r"cargo|\bcgo\b|loaded|discharged|груз|вантаж|гружен|carga|cargado|ladung|yük|muatan|货",
    "light_ship": r"light\W?(ship|w|d)|empty (ship|vessel)|\bl\W?sw?\b|\blwt\b|порожн|rosca|l[eè]ge"
    r"|leichtes|boş gemi|空船",
    "deadweight": r"\bd\W?w\W?t\b|dead\W?weight|дедвейт|peso muerto|port en lourd|载重",
    "constant": r"const|конст|постоян|\bстала|konst|sabit|常数",
    # Deductibles, by their keys. The first that fits is taken.
    "ballast": r"bal+ast|бал+аст|\bb\W?w\b|\bw\W?b\b|lastre|lastro|\bbalas\b|压载|壓載",
    "fresh_water": r"fresh|\bf\W? ?w(ater)?\b|potable|drink|пресн|прісн|питьев|dulce|do[cu]c?e|tatl[iı]|tawar|淡水",
    "fuel_oil": r"\bfuel|bunker|\b(h|i|vls|ls|hs|uls)?f\W?o\b|heavy|мазут|бункер|тяжел|важке"
    r"|^топливо|combusti|yak[iı]t|燃油|重油",
    "diesel_oil": r"diesel|gas ?oil|gas[oó]leo|\b(ls)?m?[dg]\W?o\b|\bдиз|\bдт\b|легкое|dizel|motorin|柴油",
    "lub_oil": r"\blub|\bl\W?o\b|масл|мастил|aceite|huile|yağ|滑油",
    "slops": r"slop|sludge|sewage|шлам|сточн|lodos",
    "others": r"other|misc|stores|provis|bilge|проч|інш|otros|outros|autres|diğer|lain|其他",
}
_PATTERNS = {meaning: pattern(expression) for meaning, expression in _HINTS.items()}
_STAGES = {
    STARTING: pattern(r"\b(ini[cz]ial\w*|anfang\w*|i\W?lk|başlang\w+|awal)\b|初次|首次"),
    Stage(INTERMEDIATE): pattern(r"\b(intermedi\w+|zwischen\w*|ara)\b|中间"),
    FINISHING: pattern(r"\b(finale?|son|bitiş|akhir)\b|末次"),
}


@lru_cache(maxsize=8192)
def meanings(text: str) -> frozenset[str]:
    """
    >>> sorted(meanings("Calado popa babor"))
    ['after', 'draught', 'port']
    """
    folded = fold(text).strip(" :.")
    return frozenset(meaning for meaning, words in _PATTERNS.items() if words.search(folded))


def category_of(text: str) -> str | None:
    """The kind of deductible that a label or a tank's name tells of.

    >>> category_of("Бункер (всего)"), category_of("WBT 1P"), category_of("Trim")
    ('fuel_oil', 'ballast', None)
    """
    meant = meanings(text)
    if meant & {"displacement", "density", "net"} or (meant == {"deadweight"} and not tank_name(text).side):
        return None
    hinted = next((key for key in CATEGORIES if key in meant), None)
    return hinted or (tank_name(text).holds if len(text) > 2 and is_tank_name(text) else None) or None


def lcf_origin_in(text: str) -> str | None:
    """The LCF's origin that a text names, as `conventions.lcf_origin` but in more languages.

    >>> lcf_origin_in("LCF (+ a proa)")
    'any_forward'
    """
    if "lcf" not in meanings(text):
        return None
    aside = re.search(r"\(([^()]*)\)", text)
    signs, ends = (
        set(re.findall(r"[-+]", aside[1] if aside else "")),
        meanings(re.sub(r"\b\w\b", "", aside[1] if aside else "")),
    )
    ends &= {"forward", "after"}
    hinted = (
        ("any_aft" if ("+" in signs) == ("after" in ends) else "any_forward") if len(signs) == len(ends) == 1 else None
    )
    return lcf_origin(text) or hinted


def stage_of(text: str) -> Stage | None:
    if found := stage_in(text):
        return found[0]
    return next((stage for stage, words in _STAGES.items() if words.search(fold(text))), None)


_SHIP = re.compile(
    r"(?<!\w)(?i:on board(?: the)?|m\s?[./]?\s?[vs]\.?|"
    r"т\s?/\s?х|теплоход|судно|vessel|ship|buque|gemi)(?![\w'’])[\s:.]*"
    r"(?:[\"“«]([^\"”»]{2,50})|([^\Wa-zа-я_]{2}[^\Wa-zа-я_]*(?:[ \-][^\Wa-zа-я_]+(?!\w))*)(?!\w))"
)
_NO_NAME = re.compile(r"\s*\b(AT|IN|VOY\w*|PORT|DRAU?[FG]H?T|DATA|NAME|PARTICULARS|CONSTANT|SURVEY|В|РЕЙС)\b.*")


def ship_named(text: str) -> str | None:
    """The ship's name in a sentence.

    >>> ship_named("Draught survey of m/v INVENTED TERN 2 at berth 4"), ship_named("SHIP DATA")
    ('INVENTED TERN 2', None)
    """
    names = (match[1] or _NO_NAME.sub("", match[2]) for match in _SHIP.finditer(text))
    return next((name.strip() for name in names if name.strip()), None)
