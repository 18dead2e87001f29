"""Makes the many ways of typing a word comparable."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

# Both sides of every comparison are folded, so it does no harm that a Russian word comes out half Latin.
_LOOKALIKES = str.maketrans("авекмнорстухіїёєґ−–—‐‑’`′·", "abekmhopctyxiieeг-----'''.")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_WORD_OR_SIGN = re.compile(rf"{_WORD.pattern}|[+±]|(?<![\w-])-(?= ?[.,]?\d)|(?<!-)-(?= ?(?:[)\],;:/(]|$))")


@lru_cache(maxsize=16384)
def fold(text: str) -> str:
    """Lower case, one kind of space and dash, and Cyrillic letters as their Latin lookalikes.

    >>> fold("МТС") == fold("mtc")
    True
    """
    plain = unicodedata.normalize("NFKC", text.replace("№", " ")).casefold().translate(_LOOKALIKES)
    if not plain.isprintable():  # it may hold an invisible mark
        plain = "".join(char for char in plain if unicodedata.category(char) != "Cf")
    return " ".join(plain.split())


@lru_cache(maxsize=16384)
def words(text: str) -> tuple[str, ...]:
    """Runs of letters and runs of digits; dotted initials make one word.

    >>> words("NO.2 W.B. TK(P)")
    ('no', '2', 'wb', 'tk', 'p')
    """
    undotted = re.sub(r"(?<![^\W\d_])([^\W\d_])[./](?=[^\W\d_](?![^\W\d_]))", r"\1", fold(text))
    return tuple(_WORD.findall(undotted.replace("'", "")))


@lru_cache(maxsize=16384)
def letters(text: str) -> str:
    """Letters and digits alone: for a name, in which a dash is never a sign."""
    return "".join(_WORD.findall(fold(text)))


@lru_cache(maxsize=16384)
def squash(text: str) -> str:
    """Letters, digits and signs. A dash that joins or parts two words is no sign.

    >>> squash("MTC (+)"), squash("MTC −50"), squash("A - BALLAST"), squash("Hold-2")
    ('mtc+', 'mtc-50', 'aballast', 'hold2')
    """
    return "".join(_WORD_OR_SIGN.findall(fold(text)))


def pattern(expression: str) -> re.Pattern[str]:
    """A regular expression for folded text. Write it in lower case, in either alphabet."""
    return re.compile(expression.translate(_LOOKALIKES))


def synonyms(groups: dict[str, str]) -> dict[str, str]:
    """From `{meaning: "its spellings"}` to `{folded spelling: meaning}`."""
    return {letters(spelling): meaning for meaning, spellings in groups.items() for spelling in spellings.split()}
