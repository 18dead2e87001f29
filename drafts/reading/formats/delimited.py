"""Reads a table saved as CSV, in any common encoding and with any common separator."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter

from drafts.reading.formats.sheet import Broken, Cell, Sheet, check_limit

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_CODE_PAGES = ("cp1252", "cp1251", "cp866", "koi8-u", "mac-cyrillic")
_TABLE_WORDS = re.compile("осадк|осідан|водоизм|водотон|объем|объём|взлив|пустот|порожн|уровень|диф+ерент|танк|масс?а")
_ERROR = re.compile(r"#(REF!|N/A|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|ССЫЛКА!|Н/Д|ЗНАЧ!|ДЕЛ/0!|ИМЯ\?)$")


def decode(data: bytes) -> str | None:
    """The text, or None if it is none. A code page is told by which one makes the table's own words appear."""
    sample = data[:4000]
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked is None and sample.count(0) > len(sample) / 4:
        marked = "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(marked or "utf-8-sig")
    except UnicodeDecodeError:
        if marked:
            return None
        page = max(_CODE_PAGES, key=lambda page: len(_TABLE_WORDS.findall(sample.decode(page, "replace").casefold())))
        text = data.decode(page, "replace")
    text = text.rstrip("\x1a\0")
    return None if re.search(r"[\0-\x08\x0e-\x19]", text[:4000]) else text


def read_delimited(text: str, name: str) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\s*\n', text)
    separator = declared[1] if declared else max("\t;|,", key=lambda separator: _evenness(text, separator))
    check_limit("cells", text.count(separator) + text.count("\n"))
    rows: list[list[Cell]] = [
        [text_cell(_bare(cell)) for cell in row]
        for row in csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    ]
    return Sheet(name, rows)


def text_cell(text: str) -> Cell:
    return Broken(text) if _ERROR.match(text) else text


def _bare(cell: str) -> str:
    """The text without the spaces around it, or the ="…" that keeps Excel from converting it."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _evenness(text: str, separator: str) -> float:
    """The share of lines that the separator splits alike. A comma may be a decimal sign, so it counts for less."""
    lines = [line for line in text[:200_000].splitlines()[:300] if line.strip()]
    widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
    return sum(count for _, count in widths.most_common(3)) * (0.6 if separator == "," else 1)
