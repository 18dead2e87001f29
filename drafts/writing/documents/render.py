"""Fills the Jinja templates. A document is written once, and drawn by the HTML kit or the Typst kit.

Whatever a template prints goes through `finalize`, which puts it into the reader's language and makes
it plain text for that markup. Templates run sandboxed, since a firm may bring its own.
"""

from __future__ import annotations

import base64
import hashlib
import html
import math
import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path

from jinja2 import FileSystemBytecodeCache, FunctionLoader, StrictUndefined, Undefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from drafts.model.figure import Figure
from drafts.model.firm import TEMPLATE_SUFFIXES, Firm
from drafts.model.lines import line
from drafts.model.version import VERSION
from drafts.model.wording.text import Text, format_number, phrase, say
from drafts.writing.formulas import decimals_of
from drafts.writing.layout import Grid, Row, is_filled

ONE_LINE, UNIT_MM = "13.4pt", 16  # a row of `lines` in page.typ; the units' column, whose type is smaller
_WIDE = re.compile(r"[^a-ln-vx-z0-9 \xa0.,:/()+−-]")
_OF_ANY_WIDTH = re.compile(r"[^ -~\xa0-\xffЀ-џ−–—]")
_MINUS = re.compile(r"(?<![^\s(])-(?=\d+[.,\u00a0]\d)")
LOADING_WORDS = re.compile("import|include|eval")  # by which Typst can be made to fetch a package
_NEEDS_ESCAPE = re.compile(rf'[\\"\0-\x1f]|{LOADING_WORDS.pattern}')
_TYPST_ESCAPES = {ord("\\"): "\\\\", ord('"'): '\\"', ord("\n"): "\\n"} | dict.fromkeys({*range(32)} - {10}, " ")


@cache
def built_in_templates() -> dict[str, str]:
    """Our templates by name: from the installed package, or from beside it in a checkout."""
    checkout = Path(__file__).parents[3] / "templates"
    folder = checkout if (checkout / "kit.typ.j2").exists() else files("drafts.templates")
    found = (item for item in folder.iterdir() if item.name.endswith(TEMPLATE_SUFFIXES))
    return {item.name: item.read_text(encoding="utf-8") for item in sorted(found, key=lambda item: item.name)}


def look_of(firm: Firm) -> str:
    """A fingerprint that changes whenever the same workbook would give other documents."""
    return hashlib.sha256(repr((VERSION, firm.fingerprint, built_in_templates())).encode()).hexdigest()


def _typst_text(text: str) -> str:
    """The text as Typst markup. Loading words are escaped, so that any in the source is a template's own."""
    if not _NEEDS_ESCAPE.search(text):
        return f'#"{text}";'
    escaped = LOADING_WORDS.sub(lambda word: f"\\u{{{ord(word[0][0]):x}}}{word[0][1:]}", text.translate(_TYPST_ESCAPES))
    return f'#"{escaped}";'


@lru_cache(maxsize=4096)
def _at_most_mm(text: str) -> float:
    """The width of a text in bold 9.5 pt, or more. Scripts that the built-in font lacks may be of any width.

    >>> round(_at_most_mm("WBT 1P")), _at_most_mm("two\\nlines"), _at_most_mm("吃水")
    (21, inf, inf)
    """
    return math.inf if _OF_ANY_WIDTH.search(text) else 2.1 * len(text) + 2.1 * len(_WIDE.findall(text))


class Renderer:
    """For one firm, and one markup: "html" or "typ"."""

    def __init__(
        self, firm: Firm, markup: str, languages: tuple[str, ...] | None = None, compiled: Path | None = None
    ) -> None:
        """`compiled` is a private folder, through which the processes of one run share what they have compiled."""
        self.languages, self.markup = languages or firm.languages, markup
        kind = "-".join((markup, *self.languages))  # Jinja works out constants as it compiles
        self._marked_up_before = lru_cache(maxsize=4096)(self._marked_up)  # labels and units come round again
        self._cell_before = lru_cache(maxsize=4096)(self._new_cell)
        self._sources = built_in_templates() | firm.templates
        self.loaded: set[str] = set()
        self.environment = ImmutableSandboxedEnvironment(
            loader=FunctionLoader(self._load),
            autoescape=True,
            finalize=self._finalize,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
            bytecode_cache=FileSystemBytecodeCache(str(compiled), f"{kind}-%s.template") if compiled else None,
        )
        self.environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
        self.environment.filters |= {
            "words": self.words,
            "plain": self.plain,
            "cell": self._cell,
            "heights": self._heights,
            "code": lambda number: Markup(int(number)),
            "or_dash": lambda value, dash: "—" if dash and not is_filled(value) else value,
            "literal": self._literal,
            "number": self.number,
        }
        self.environment.globals |= {
            "t": phrase,
            "label": lambda key: line(key).label,
            "firm": firm,
            "logo": firm.logo and base64.b64encode(firm.logo).decode(),
            "languages": self.languages,
            "markup": markup,
            "version": VERSION,
        }

    def _load(self, name: str) -> str | None:
        self.loaded.add(name)
        return self._sources.get(name)

    def render(self, template: str, context: Mapping[str, object]) -> str:
        kit = self.environment.get_template(f"kit.{self.markup}.j2").module
        return self.environment.get_template(template).render(context, kit=kit)

    def check(self, names: Iterable[str]) -> None:
        """Compiles the templates. Raises Jinja's TemplateSyntaxError for a template that is not well formed."""
        for name in names:
            self.environment.get_template(name)

    def words(self, value: object) -> list[str]:
        """A value in each language that it differs in. Numbers and dates are written the first language's way."""
        if type(value) is str:
            return [value]
        if isinstance(value, Text):
            said = [value.say(language) for language in self.languages]
            return list(dict.fromkeys([_MINUS.sub("−", text) if "-" in text else text for text in said]))
        return [self.plain(value)]

    def plain(self, value: object) -> str:
        """A value in the first language only."""
        if isinstance(value, Figure):
            return "" if value.op == "blank" else self.number(value.value, decimals_of(value))
        if isinstance(value, Undefined):
            return str(value)
        return self.words(value)[0] if isinstance(value, Text) else say(value, self.languages[0])

    def number(self, value: float | None, decimals: int = 3, signed: bool = False) -> str:
        spec = f"+.{decimals}f" if signed else f".{decimals}f"
        return "—" if value is None else format_number(value, spec, self.languages[0]).replace("-", "−")

    @staticmethod
    def _literal(value: object) -> Markup:
        """A Typst string, for use in code."""
        return Markup(_typst_text(str(value))[1:-1])

    def _heights(self, grid: Grid, label_mm: float, value_mm: float) -> Markup:
        """The heights of a Typst table's rows: fixed where nothing can run to a second line."""

        def is_one_line(row: Row) -> bool:
            words: list[tuple[object, float]] = [(row.label, label_mm), (row.unit, UNIT_MM)]
            words += [(value, value_mm) for value in row.values if value is not None and type(value) is not Figure]
            return all(_at_most_mm(self.plain(text)) <= room for text, room in words)

        return Markup("".join(f"{ONE_LINE}," if is_one_line(row) else "auto," for row in grid.rows))

    def _cell(self, value: object, style: str = "") -> Markup:
        """One cell of a Typst table, with its comma. A bare string is the cheapest for Typst to set."""
        return (self._cell_before if value is None or type(value) in (str, Text) else self._new_cell)(value, style)

    def _new_cell(self, value: object, style: str) -> Markup:
        words = self.words(value)
        body = _typst_text(words[0])[1:-1] if len(words) == 1 else f"[{self._finalize(value)}]"
        return Markup(f"{style}({body})," if style and words[0] else f"{body},")

    def _finalize(self, value: object) -> Markup:
        if isinstance(value, Markup):
            return value
        return self._marked_up_before(value) if value is None or type(value) in (str, Text) else self._marked_up(value)

    def _marked_up(self, value: object) -> Markup:
        if type(value) is Figure:  # digits need no escaping
            return Markup(f'#"{self.plain(value)}";' if self.markup == "typ" else self.plain(value))
        first, *second = self.words(value)
        if not second:
            return Markup(_typst_text(first) if self.markup == "typ" else html.escape(first))
        if self.markup == "typ":
            return Markup(_typst_text(first) + "".join(f"#second[{_typst_text(text)}];" for text in second))
        return Markup(
            html.escape(first) + "".join(f'<span class="second"> / {html.escape(text)}</span>' for text in second)
        )
