"""Which line a label means, however it is spelt, and which survey a header means."""

from __future__ import annotations

import re
from difflib import get_close_matches
from functools import cache, lru_cache
from heapq import nlargest
from itertools import pairwise

from drafts.model.lines import Line, catalogue, line
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Stage
from drafts.model.version import HINT
from drafts.model.wording.spelling import fold, letters, pattern, synonyms, words
from drafts.model.wording.text import LANGUAGES
from drafts.reading.values.conventions import declared_sign
from drafts.reading.values.units import is_unit, split_units

SURVEY_FORMS = ("A", "B", "C", "D", "summary", "stores", "E", "parcels", "method")
LONGEST_LABEL = 160
LIKELIEST = 12

_SYNONYMS = synonyms(
    {
        "": "the of s to at for in on and by side борт борта борту с з із со на по в у до и і та reading readings "
        "марках",
        "draught": "draft drafts draughts dft осадка осадки осадку осідання",
        "forward": "fwd fore ford fd bow f нос носом носу носа носовая носовых ніс носова",
        "after": "aft a корма кормой корме кормою кормі кормовая кормовых кормова",
        "midship": "mid mids midships amidships amidship middle мидель миделе миделю мидельных мідель міделі міделю",
        "port": "p ps prt portside лб левый левого левая лівий лівого ліва",
        "starboard": "ss sb stb stbd starb stbrd пб прб правый правого правая правий права",
        "mean": "means average avg средняя середня середнє",
        "correction": "corr corrn corrections поправка виправлення",
        "corrected": "corrd",
        "displacement": "displ disp displacements водоизмещение водотоннажність",
        "density": "dens sg плотность густина густини щільність щільності",
        "deductibles": "deductible deductions deduction deductables deducts",
        "first": "1st",
        "second": "2nd",
        "moulded": "molded mld",
        "centre": "center",
        "centimetre": "centimeter cm",
        "tonnes": "tons",
        "flotation": "floatation",
        "no": "number nr num",
        "vessel": "ship ships vessels vsl",
        "table": "tables",
        "marks": "mark",
        "distance": "dist",
        "lubricating": "lub lube",
        "fresh": "fr",
        "consumed": "consumption used",
        "received": "supplied bunkered delivered",
        "mtc": "mctc mct",
    }
)
# In brackets these change what a line is, so such brackets cannot be passed over.
_TELLING = {"corrected", "summer", "port", "starboard", "mean", "total", "net", "consumed", "received", "daily"}
_TELLING |= {"light", "declared", "calculated", "max", "maximum", "fw", "forward", "after", "midship", "previous"}
_TELLING |= {"capacity", fold("вместимость"), fold("місткість")}
_IGNORED = frozenset(
    map(
        letters,
        (
            *("mean draught", "mean draft", "apparent trim", "observed trim", "page", "item", "signature", "tropical"),
            *("наблюдаемый дифферент", "видимый дифферент"),
            *("water temperature", "sea water temperature", "sea temperature", "температура воды", "температура води"),
        ),
    )
)
_OF_THE_TABLES = pattern(r"\btab(le|ul)|hydrostat|book|standard|reference|табли|гидростат|гідростат|стандарт")
_TOTAL = pattern(
    r"\b((grand |sub ?|running )?tot(als?|l)?|ttl|sum|in all|altogether|σ|сумма|сума|всего|усього|всього|разом"
    r"|(общ\w+ |промежуточн\w+ |под)?итого?|(загальн\w+ |проміжн\w+ )?підсумок|загалом)\b"
)
_DIFFERENCE = pattern(r"\b(diff?(erence)?s?|change|delta|δ|variance|разниц\w|разност\w|изменени\w|різниц\w|змін\w)\b")
_CAPACITIES = pattern(r"capacit|вместимост|вместительност|місткіст|місткост")
_VOLUME = re.compile(
    r"(?<![^\W\d])(l(?:trs?|ts|it(?:re|er)?s?)|k?l|cu?\.? ?(?:m|ft)|cbm|cubic \w+|[mм]\^?[3³]|(?:us ?)?gal(?:lon)?s?"
    r"|bbls?|barrels?|л|л[иі]тр\w*|куб\w*\.?(?: ?м\w*)?)(?![\w/])",
    re.IGNORECASE,
)
_CYRILLIC, _LATIN_WORD = re.compile("[а-яёіїєґ]", re.IGNORECASE), re.compile("[A-Za-z]{2}")
_TRANSLATED = re.compile(r"(.+?)\s*\(([A-Za-z][^\sа-яА-Я]*\s[^а-яА-Я]+)\)")  # two words or more, in brackets
_WIDE_GAP = re.compile(r"\s[/|\\]\s|\n")
_MOMENT = pattern(r"mtc|mct|mti|moment|момент")
_FORM_TITLE = pattern(r"(?:form|форма) ?(a|b|c|e|[dд] ?[/\-]? ?[123]?)")
_METHOD_TITLE = pattern(r"method|choices of method|uncertainty|метод|методика расчета|неопределенность|невизначеність")


def _signed(text: str) -> str:
    """Returns an MTC's label with its + or − as a word, since the two MTC lines differ by that sign alone."""
    if not _MOMENT.search(fold(text)):
        return text
    return re.sub(r"-(?=[\s\d)]|$)", " minus ", fold(text).replace("+", " plus "))


def tokens(text: str) -> list[str]:
    """The words of a label, each as its commonest synonym."""
    text = re.sub(r"\b(1|2)-?(?:st|nd|я|а)\b", lambda match: " first " if match[1] == "1" else " second ", text.lower())
    found = words(re.sub(r"(?<=\w)['’`]s\b|\(s\)", "", text))
    meant = ["starboard" if word == "s" else _SYNONYMS.get(word, word) for word in found]
    return [word for word in meant if word]


@lru_cache(maxsize=8192)  # each form has an index of its own, of mostly the same spellings
def _keys(text: str) -> tuple[str, tuple[str, ...]]:
    signed = _signed(text)
    return letters(signed).replace("draft", "draught"), tuple(sorted(tokens(signed)))


@lru_cache(maxsize=8192)
def versions(text: str) -> tuple[str, ...]:
    """The text, then each of its halves if it is in two languages.

    >>> versions("Прогиб/перегиб / Sag/hog")[1:]
    ('Прогиб/перегиб', 'Sag/hog')
    """
    if not _CYRILLIC.search(text) or len(text) > 2 * LONGEST_LABEL:
        return (text,)
    for gap in (*_WIDE_GAP.finditer(text), *re.finditer("/", text)):
        halves = text[: gap.start()].strip(), text[gap.end() :].strip()
        foreign = [half for half in halves if not _CYRILLIC.search(half) and _LATIN_WORD.search(half)]
        if len(foreign) == 1 and all(half.count("(") == half.count(")") for half in halves):
            return text, *halves
    translated = _TRANSLATED.fullmatch(text.strip())
    if translated and not is_unit(translated[2]) and not set(tokens(translated[2])) <= _TELLING:
        return text, translated[1], translated[2]
    return (text,)


def unbracketed(text: str) -> str:
    """Without brackets that enclose all of it, and without the rule that is left for its value.

    >>> unbracketed("(Hydrometer no _____)"), unbracketed("(*) Pipe(s)")
    ('Hydrometer no', '(*) Pipe(s)')
    """
    whole = re.fullmatch(r"\(([^()]*)\)", text.strip())
    return (whole[1] if whole else text).strip().rstrip("_ ")


def _plainer(text: str) -> list[str]:
    """Returns the label, then the label without its units, its brackets, or its words about a sign."""
    text = unbracketed(re.sub(r"^\s*\d{2,3}\s*[.:)]?\s+(?=\D)", "", text))
    bare = split_units(text)[0]
    forms = [text, bare]
    asides = re.findall(r"[(\[]([^()\[\]]*)[)\]]", bare)
    if not any(_TELLING & set(tokens(aside)) and declared_sign(aside, "trim") is None for aside in asides):
        forms.append(split_units(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", bare))[0])
    head, *tail = re.split(r"[,:]", bare, maxsplit=1)
    if tail and declared_sign(tail[0], "trim") is not None:
        forms.append(head)
    return forms


def _spellings(item: Line, local: bool) -> list[str]:
    return [*item.label.wordings, *item.spellings, *(item.local_spellings if local else ())]


@cache
def _index(forms: tuple[str, ...], here: str | None) -> dict[object, list[Line]]:
    index: dict[object, list[Line]] = {}
    for item in sorted(catalogue().values(), key=lambda item: item.form != here):
        if item.form in forms:
            for key in {key for spelling in _spellings(item, item.form == here) for key in _keys(spelling) if key}:
                index.setdefault(key, []).append(item)
    return index


@lru_cache(maxsize=8192)
def lines_labelled(text: str, here: str | None = None, forms: tuple[str, ...] = SURVEY_FORMS) -> tuple[Line, ...]:
    """The lines that a label can mean, those of the form `here` first."""
    if text.startswith(HINT) or is_ignored(text):
        return ()
    index = _index(forms, here)
    for form in (form for version in versions(text) if len(version) <= LONGEST_LABEL for form in _plainer(version)):
        for key in _keys(form):
            if key in index:
                found = tuple(index[key])
                return (line("table_density"),) if found[0].key == "density" and _of_the_tables(text) else found
    return ()


def _of_the_tables(label: str) -> bool:
    """Whether it is the tables' density: "Density (from table)" is no sample of the dock water."""
    return _OF_THE_TABLES.search(fold(label)) is not None


def total_of(label: str) -> str | None:
    """What a label says that its row is the total of; None if it says no such thing.

    >>> total_of("Sub-total (t)"), total_of("Ballast, totals"), total_of("Sump tank")
    ('', 'ballast', None)
    """
    text = " ".join(words(split_units(versions(label)[-1][:LONGEST_LABEL])[0].replace("∑", "Σ")))
    return " ".join(dict.fromkeys(_TOTAL.sub(" ", text).split())) if _TOTAL.search(text) else None


def says_difference(header: str) -> bool:
    return _DIFFERENCE.search(fold(header)) is not None


def says_capacities(title: str) -> bool:
    return len(title) <= LONGEST_LABEL and _CAPACITIES.search(fold(title)) is not None


def volume_unit(label: str) -> str | None:
    """Any unit of volume, whether or not it can be converted.

    >>> volume_unit("Lubricating oil (ltrs)"), volume_unit("L.O. (t)")
    ('ltrs', None)
    """
    asides = re.findall(r"[(\[]([^()\[\]]*)[)\]]", label)
    parts = (part.strip(". ") for text in (*split_units(label)[1], *asides, label) for part in text.split(","))
    found = (_VOLUME.fullmatch(re.sub(r"^(in|в|у) ", "", part)) for part in parts)
    return next((match[0] for match in found if match), None)


def is_ignored(text: str) -> bool:
    """Whether it is a row that forms often have and the method has no use for."""
    return text.startswith(HINT) or letters(split_units(text[:LONGEST_LABEL])[0]) in _IGNORED


@cache
def _known_labels() -> dict[str, tuple[Line, str]]:
    lines = [item for item in catalogue().values() if item.form in SURVEY_FORMS]
    known = {fold(spelling): (item, item.label.say()) for item in lines for spelling in item.spellings}
    return known | {fold(item.label.say(lang)): (item, item.label.say(lang)) for item in lines for lang in LANGUAGES}


@cache
def _pairs(label: str) -> set[tuple[str, str]]:
    return set(pairwise(label))


def nearest_label(text: str, form: str | None = None, cutoff: float = 0.0) -> tuple[Line, str] | None:
    known = _known_labels()
    among = [label for label, (item, _) in known.items() if form in (None, item.form)]
    folded = fold(split_units(text[:LONGEST_LABEL])[0])
    pairs = set(pairwise(folded))  # difflib is slow, so it sees only the labels that share the most letter pairs
    likely = nlargest(LIKELIEST, among, lambda label: len(pairs & _pairs(label)) / (len(pairs) + len(label)))
    matches = get_close_matches(folded, likely, 1, cutoff)
    return known[matches[0]] if matches else None


def form_titled(text: str) -> str | None:
    """ "A" to "E", "D1" to "D3" or "method", for a sheet's name or a form's title."""
    folded = fold(versions(text)[-1][:LONGEST_LABEL]).strip(" :")
    if match := _FORM_TITLE.fullmatch(folded):
        return letters(match[1]).upper().replace("Д", "D")
    return "method" if _METHOD_TITLE.fullmatch(folded) else None


_STAGES = {
    STARTING: pattern(
        r"\b(start(ing)?|initial|opening|arrival|before|начальн\w*|початков\w*|приход"
        r"|до (погруз|разгруз|выгруз|грузов|вантаж|наванта|заванта|розванта|виванта)\w*)\b"
    ),
    FINISHING: pattern(
        r"\b(finish(ing)?|final|closing|departure|after (load|disch|unload)\w*"
        r"|конечн\w*|окончательн\w*|кінцев\w*|отход|(после|після) \w+)\b"
    ),
    Stage(INTERMEDIATE): pattern(r"\b(intermediate|interim|промежуточн\w*|проміжн\w*)\b"),
}
_REPEAT = pattern(r"\b(repeat(ed)?|check|повтор\w*)\b")
_STAGE_FILLER = pattern(
    r"\b(survey|draught|draft|condition|readings?|on|loading|discharg\w*|unloading|no|[дd][сs]|замер|замір|драфт|сюрве\w+"
    r"|(по|раз|вы)грузки|\w*вантаження|работ|робіт|операций|метрич|тонны)\b|[\W\d]"
)


@lru_cache(maxsize=4096)
def stage_in(text: str) -> tuple[Stage, str] | None:
    """The survey that a header names, and what else the header says.

    >>> stage_in("Repeat finishing"), stage_in("INITIAL, port")
    ((Stage(phase=2, number=1), ''), (Stage(phase=0, number=0), 'port'))
    """
    found = filter(None, map(_stage_in_one_language, versions(text)[1:] or (text,)))
    return min(found, key=lambda named: len(named[1]), default=None)


def _stage_in_one_language(text: str) -> tuple[Stage, str] | None:
    folded = " ".join(words(split_units(text[:LONGEST_LABEL])[0]))
    named = [(stage, spelt) for stage, spelt in _STAGES.items() if spelt.search(folded)]
    if len(named) != 1:
        return None
    stage, spelt = named[0]
    if stage.phase == INTERMEDIATE or _REPEAT.search(folded):
        stage = Stage(stage.phase, max(1, int((re.findall(r"\d{1,3}", folded) or ["1"])[0])))
    return stage, " ".join(_STAGE_FILLER.sub(" ", _REPEAT.sub(" ", spelt.sub(" ", folded))).split())
