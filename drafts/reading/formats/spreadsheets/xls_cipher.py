"""Opens an .xls whose structure alone is protected. Excel encrypts it with a published key, and asks for no password.

The layouts are those of Microsoft's [MS-XLS] 2.2.10 and [MS-OFFCRYPTO] 2.3.5 and 2.3.6.
"""

from __future__ import annotations

import hashlib
import io
import struct
from collections.abc import Callable, Iterator

from xlrd.compdoc import SIGNATURE, CompDoc

_DEFAULT_PASSWORD = "VelvetSweatshop".encode("utf-16-le")
_FILE_PASS, _SHEET_ENTRY, _BLOCK = 0x002F, 0x0085, 1024
_NEVER_ENCRYPTED = {0x0809, _FILE_PASS, 0x0194, 0x0195, 0x00E1, 0x0196, 0x0138}
Keys = Callable[[int], bytes]  # by the block's number


def deciphered(data: bytes) -> bytes | None:
    """The workbook's records in the clear, or None if it has a password of its own."""
    stream = workbook_stream(data)
    header = next((stream[start:end] for kind, start, end in records_of(stream) if kind == _FILE_PASS), b"")
    if (keys := _keys(header)) is None:
        return None
    clear = bytearray().join(_rc4(keys(at // _BLOCK), stream[at : at + _BLOCK]) for at in range(0, len(stream), _BLOCK))
    for kind, start, end in records_of(stream):
        plain_to = end if kind in _NEVER_ENCRYPTED else start + 4 if kind == _SHEET_ENTRY else start
        clear[start - 4 : plain_to] = stream[start - 4 : plain_to]
        if kind == _FILE_PASS:  # it becomes a record of no meaning, so that every sheet stays where it is
            clear[start - 4 : start - 2] = b"\xff\xff"
    return bytes(clear)


def workbook_stream(data: bytes) -> bytes:
    """The workbook's records, out of the compound file that holds them; `data` itself if it is those already."""
    if not data.startswith(SIGNATURE):
        return data
    return CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True).get_named_stream("Workbook") or b""


def records_of(stream: bytes) -> Iterator[tuple[int, int, int]]:
    """The kind of each, and where its body starts and ends."""
    end = 0
    while end + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, end)
        start, end = end + 4, end + 4 + size
        yield kind, start, end


def _keys(header: bytes) -> Keys | None:
    if not header.startswith(b"\x01\x00"):  # not RC4
        return None
    if header[2] == 1:  # as Excel 97 writes it
        method, salt, proof, length = "md5", header[6:22], header[22:54], 16
        secret = _hash(method, (_hash(method, _DEFAULT_PASSWORD)[:5] + salt) * 16)[:5]
    else:
        size, bits = struct.unpack_from("<I16xI", header, 10)
        salt, verifier, verifier_hash = struct.unpack_from("<4x16s16s4x20s", header, 14 + size)
        method, proof, length = "sha1", verifier + verifier_hash, bits // 8 or 5
        secret = _hash(method, salt + _DEFAULT_PASSWORD)

    def key(block: int) -> bytes:
        cut = _hash(method, secret + struct.pack("<I", block))[:length]
        return cut.ljust(16, b"\0") if length == 5 else cut

    proof = _rc4(key(0), proof)
    return key if _hash(method, proof[:16]) == proof[16:] else None


def _hash(method: str, content: bytes) -> bytes:
    return hashlib.new(method, content, usedforsecurity=False).digest()


def _rc4(key: bytes, content: bytes) -> bytes:
    """
    >>> _rc4(b"Key", b"Plaintext").hex()
    'bbf316e8d940af0ad3'
    """
    state, j = list(range(256)), 0
    for i in range(256):
        j = (j + state[i] + key[i % len(key)]) & 255
        state[i], state[j] = state[j], state[i]
    result, j = bytearray(content), 0
    for at in range(len(result)):
        i = (at + 1) & 255
        j = (j + state[i]) & 255
        state[i], state[j] = state[j], state[i]
        result[at] ^= state[(state[i] + state[j]) & 255]
    return bytes(result)
