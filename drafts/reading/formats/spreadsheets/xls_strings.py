"""Corrects the count at the head of an .xls's table of strings. Some programs write it wrong, and Excel forgives it.

The layout is that of Microsoft's [MS-XLS] 2.4.265 and 2.5.293.
"""

from __future__ import annotations

import io
import struct
from collections.abc import Sequence
from itertools import accumulate, dropwhile, takewhile

from drafts.reading.formats.spreadsheets.xls_cipher import records_of, workbook_stream

_STRINGS, _CONTINUE = 0x00FC, 0x003C
_WIDE, _PHONETIC, _RICH = 0x01, 0x04, 0x08
_COUNTS_SIZE, _SHORTEST_STRING = 8, 3  # bytes


def recounted(data: bytes) -> bytes | None:
    """The workbook's records with the true count of strings; None if the count was right."""
    stream = workbook_stream(data)
    records = dropwhile(lambda record: record[0] != _STRINGS, records_of(stream))
    if (first := next(records, None)) is None:
        return None
    table = [first, *takewhile(lambda record: record[0] == _CONTINUE, records)]
    count = struct.pack("<I", _count([stream[start:end] for _, start, end in table]))
    at = first[1] + 4
    return None if stream[at : at + 4] == count else stream[:at] + count + stream[at + 4 :]


def _count(bodies: Sequence[bytes]) -> int:
    table, ends = io.BytesIO(b"".join(bodies)), list(accumulate(map(len, bodies)))
    table.seek(_COUNTS_SIZE)
    count = 0
    while table.tell() + _SHORTEST_STRING <= ends[-1]:
        letters, flags = struct.unpack("<HB", table.read(3))
        runs = int.from_bytes(table.read(2), "little") if flags & _RICH else 0
        phonetic = int.from_bytes(table.read(4), "little") if flags & _PHONETIC else 0
        for end in (end for end in ends if end >= table.tell()):
            width = 2 if flags & _WIDE else 1
            here = min(letters, (end - table.tell()) // width)
            table.seek(here * width, io.SEEK_CUR)
            if not (letters := letters - here):
                break
            flags = int.from_bytes(table.read(1), "little")  # a string that runs on says its width again
        table.seek(4 * runs + phonetic, io.SEEK_CUR)
        count += 1
    return count
