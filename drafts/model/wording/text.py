"""Words that are put into a language only when they are shown."""

from __future__ import annotations

import string
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache, lru_cache
from importlib.resources import files
from itertools import product
from typing import Any

import tomli  # tomllib compiled: every process loads the words as it starts

from drafts.model.place import Place

LANGUAGES = ("en", "ru", "uk")
NO_BREAK_SPACE = "\u00a0"


@cache
def word_file(name: str) -> dict[str, Any]:
    """One of the catalogues in `words/`: a file, or a folder of them. Wordings are English, Russian, Ukrainian."""
    home = files("drafts.model") / "words"
    parts = (home / name).iterdir() if (home / name).is_dir() else [home / f"{name}.toml"]
    catalogue: dict[str, Any] = {}
    for part in sorted((part for part in parts if part.name.endswith(".toml")), key=lambda part: part.name):
        entries = tomli.loads(part.read_text(encoding="utf-8"))
        assert not entries.keys() & catalogue.keys(), part.name
        catalogue |= entries
    return catalogue


def format_number(value: float, spec: str = ".3f", language: str = "en") -> str:
    """Thousands are set off by a space, so that no reader takes the separator for a decimal sign.

    >>> format_number(-78103.424, ".1f", "ru").replace(NO_BREAK_SPACE, " ")
    '-78 103,4'
    """
    sign, precision = ("+", spec[1:]) if spec.startswith("+") else ("", spec)
    shown = format(value, f"{sign}z,{precision}").replace(",", NO_BREAK_SPACE)
    return shown if language == "en" else shown.replace(".", ",")


def format_date(day: date, language: str = "en") -> str:
    """The date as text, never in a form where day and month could be confused."""
    pattern = "%Y-%m-%d" if language == "en" else "%d.%m.%Y"
    timed = isinstance(day, datetime) and (day.hour or day.minute)
    return day.strftime(pattern + (" %H:%M" if timed else ""))


def say(value: object, language: str = "en", spec: str = "") -> str:
    """Any value that can stand in a message, as text."""
    if isinstance(value, str):
        return value
    if isinstance(value, Text):
        return value.say(language)
    if isinstance(value, float):
        shown = format_number(value, spec or ".10g", language)
        return shown if language == "en" else shown.replace("-", "−")
    if isinstance(value, date):
        return format_date(value, language)
    if isinstance(value, list | tuple) and not isinstance(value, Place):
        return ", ".join(say(item, language, spec) for item in value)
    return "" if value is None else str(value)


@lru_cache(maxsize=4096)
def _fields(wording: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(string.Formatter().parse(wording))


@dataclass(eq=False, slots=True)
class Text:
    """One wording a language, and the values for its `{fields}`. Values are never parsed as templates."""

    wordings: Sequence[str]
    values: Mapping[str, object] = field(default_factory=dict)
    _said: dict[str, str] = field(default_factory=dict, repr=False)

    def say(self, language: str = "en") -> str:
        if language not in self._said:
            parts = []
            for literal, name, spec, _ in _fields(self.wordings[LANGUAGES.index(language)]):
                parts.append(literal + say(self.values[name], language, spec or "") if name else literal)
            self._said[language] = "".join(parts)
        return self._said[language]

    def __str__(self) -> str:
        return self.say()


def former_wordings(text: Text) -> tuple[str, ...]:
    """What earlier releases printed in place of a fixed text, in any language."""
    former = word_file("former")
    pairs = zip(LANGUAGES, text.wordings, strict=True)
    return tuple(old for language, wording in pairs for old in former[language].get(wording, ()))


def as_ever_said(value: object, language: str) -> list[str]:
    """A value as it is said today, then as earlier releases said it.

    >>> as_ever_said(phrase("starting"), "uk")
    ['Початковий драфт-сюрвей', 'Початковий замір']
    """
    if not isinstance(value, Text):
        return [say(value, language)]
    today = value.wordings[LANGUAGES.index(language)]
    parts = [as_ever_said(part, language) if isinstance(part, Text) else [part] for part in value.values.values()]
    return [
        Text([wording] * len(LANGUAGES), dict(zip(value.values, chosen, strict=True))).say(language)
        for wording in (today, *word_file("former")[language].get(today, ()))
        for chosen in product(*parts)
    ]


def phrase(key: str, /, **values: object) -> Text:
    """A wording from `words/phrases`."""
    return Text(word_file("phrases")[key], values) if values else _fixed_phrase(key)


@cache
def _fixed_phrase(key: str) -> Text:
    return Text(word_file("phrases")[key])


def joined(*parts: object, between: str = ": ") -> Text:
    """Several values as one text, each in the reader's language."""
    values = {str(number): part for number, part in enumerate(parts) if part is not None and part != ""}
    return Text(_joining(tuple(values), between), values)


@lru_cache(maxsize=256)
def _joining(names: tuple[str, ...], between: str) -> list[str]:
    return [between.join(f"{{{name}}}" for name in names)] * len(LANGUAGES)
