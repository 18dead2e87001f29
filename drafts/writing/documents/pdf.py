"""Typst source to PDF/A. The same source gives the same bytes."""

from __future__ import annotations

import base64
import re
import struct
from datetime import UTC, datetime
from functools import cache
from tempfile import TemporaryDirectory

import typst

from drafts.writing.documents.render import LOADING_WORDS, built_in_templates
from drafts.writing.workbooks.excel import EPOCH

_JOINER = "\u2060"
_LOADING = re.compile(rf'(?!import (?:"page\.typ"|calc|emoji|math|sym)(?::| as ))(?:{LOADING_WORDS.pattern})(?![\w-])')


def _sealed(source: str) -> str:
    """Typst has no switch against downloads, and a package's name can be computed. So the words that load are broken.

    A word joiner does not show in prose or in a comment, and is a mistake in code.
    """

    def broken(word: re.Match[str]) -> str:
        within_a_word = source[word.start() - 1 : word.start()].isalpha()
        return word[0] if within_a_word else f"{word[0][0]}{_JOINER}{word[0][1:]}"

    return _LOADING.sub(broken, source)


def tried_to_load(error: Exception) -> bool:
    return isinstance(error, typst.TypstError) and _JOINER in error.diagnostic


@cache
def _fonts(system: bool) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=system)


def _wrapped(png: bytes) -> bytes:
    """Typst takes only text as a file in memory, so the picture goes inside an SVG."""
    size = 'width="{}" height="{}"'.format(*struct.unpack(">II", png[16:24]))
    picture = f'<image {size} href="data:image/png;base64,{base64.b64encode(png).decode()}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{picture}</svg>'.encode()


def _compile(source: str, logo: bytes | None, dated: datetime, system_fonts: bool) -> bytes:
    files = {
        "main.typ": _sealed(source).encode(errors="replace"),
        "page.typ": built_in_templates()["page.typ"].encode(),
    }
    if logo:
        files["logo.svg"] = _wrapped(logo)
    with TemporaryDirectory(prefix="drafts-", ignore_cleanup_errors=True) as empty:
        pdf: bytes = typst.compile(  # type: ignore[call-overload]
            files,
            root=empty,
            package_path=empty,
            package_cache_path=empty,
            font_paths=_fonts(system_fonts),
            pdf_standards="a-2b",
            timestamp=int(max(dated, EPOCH).replace(tzinfo=UTC).timestamp()),
            pdf_tags=False,
        )
    return pdf


@cache
def _can_show(character: str, system_fonts: bool) -> bool:
    try:
        _compile(f'#"a\\u{{{ord(character):x}}}"', None, EPOCH, system_fonts)
    except typst.TypstError:
        return False
    return True


def to_pdf(source: str, logo: bytes | None, dated: datetime | None) -> tuple[bytes, str]:
    """The PDF, and the characters that no font has: those are shown by their Unicode numbers.

    The built-in fonts have Latin, Greek and Cyrillic. The computer's own are searched only for other scripts.
    """
    try:
        return _compile(source, logo, dated or EPOCH, system_fonts=False), ""
    except typst.TypstError as error:
        if "PDF/A" not in str(error):
            raise
    try:
        return _spelling_out(source, logo, dated or EPOCH, system_fonts=True)
    except typst.TypstError:  # letters that show alone may still fail together, or their font may forbid embedding
        return _spelling_out(source, logo, dated or EPOCH, system_fonts=False)


def _spelling_out(source: str, logo: bytes | None, dated: datetime, system_fonts: bool) -> tuple[bytes, str]:
    missing = "".join(sorted(char for char in set(source) if not char.isascii() and not _can_show(char, system_fonts)))
    spelt = source.translate({ord(char): f"[U+{ord(char):04X}]" for char in missing})
    return _compile(spelt, logo, dated, system_fonts), missing
