"""Makes a firm's documents, as a page and as PDF."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from markupsafe import Markup

from drafts.model.errors import FirmFileError
from drafts.model.firm import Firm
from drafts.model.wording.text import phrase
from drafts.writing.documents.pdf import to_pdf, tried_to_load
from drafts.writing.documents.render import Renderer

Files = dict[str, bytes]
Made = TypeVar("Made")


class DocumentWriter:
    """Keep one for many documents: it holds the compiled templates."""

    def __init__(self, firm: Firm, compiled: Path | None = None) -> None:
        self.firm = firm
        self.pages, self.typesetter = (Renderer(firm, markup, compiled=compiled) for markup in ("html", "typ"))
        self.surveyor_pages = Renderer(firm, "html", (firm.language,), compiled)  # for the surveyor alone
        self.missing_characters: set[str] = set()
        self._compiled, self._others = compiled, dict[tuple[str, ...], DocumentWriter]()

    def in_language(self, choice: str | None) -> DocumentWriter:
        """The firm's writer for a choice such as "uk" or "en-ru"; with none, this one."""
        languages = tuple(choice.split("-")) if choice else self.firm.languages
        if languages == self.firm.languages:
            return self
        if languages not in self._others:
            self._others[languages] = DocumentWriter(replace(self.firm, languages=languages), self._compiled)
            self._others[languages].missing_characters = self.missing_characters
        return self._others[languages]

    def warm_up(self) -> None:
        """Compiles the usual templates, in the order in which a run needs them. A fault is told of when one is used."""
        with suppress(Exception):
            self.pages.check(("kit.html.j2", "ship.svg.j2", "report.j2"))
            self.typesetter.check(("kit.typ.j2", "report.j2", "weight_certificate.j2", "one_page.j2"))
            self.surveyor_pages.check(("findings.j2",))
            self.pages.check(("bridge.svg.j2", "account.svg.j2", "voyage.j2", "certificate.j2"))
            self.typesetter.check(("voyage.j2", "certificate.j2"))
            self.surveyor_pages.check(("index.j2",))

    def html(self, template: str, context: Mapping[str, object]) -> bytes:
        return self._made(lambda writer: writer.pages.render(template, context)).encode(errors="replace")

    def surveyor_html(self, template: str, context: Mapping[str, object]) -> bytes:
        return self._made(lambda writer: writer.surveyor_pages.render(template, context)).encode(errors="replace")

    def pdf(self, template: str, context: Mapping[str, object], dated: datetime | None) -> bytes:
        pdf, missing = self._made(
            lambda writer: to_pdf(writer.typesetter.render(template, context), self.firm.logo, dated)
        )
        self.missing_characters.update(missing)
        return pdf

    def drawing(self, template: str, context: Mapping[str, object]) -> Markup:
        return Markup(self._made(lambda writer: writer.pages.render(template, context)))

    def both(self, name: str, template: str, context: Mapping[str, object], dated: datetime | None) -> Files:
        """The page, and the PDF unless the firm wants none."""
        files = {f"{name}.html": self.html(template, context)}
        if "pdf" in self.firm.documents:
            files[f"{name}.pdf"] = self.pdf(template, context, dated)
        return files

    def _made(self, make: Callable[[DocumentWriter], Made]) -> Made:
        """What `make` returns. Raises FirmFileError if it fails with the firm's templates, and not with ours."""
        try:
            return make(self)
        except (OSError, MemoryError):
            raise
        except Exception as error:
            used = sorted(
                self.firm.templates.keys() & (self.pages.loaded | self.surveyor_pages.loaded | self.typesetter.loaded)
            )
            if not used or not self._works_without(list(self.firm.templates), make):
                raise
            faulty = next(([name] for name in used if self._works_without([name], make)), used)
            reason = (
                phrase("firm_template_reaches_out")
                if tried_to_load(error)
                else phrase("firm_template_fault", why=str(error))
            )
            raise FirmFileError(
                ", ".join(f"templates/{name}" for name in faulty), reason.say(self.firm.language)
            ) from error

    def _works_without(self, names: list[str], make: Callable[[DocumentWriter], object]) -> bool:
        others = {name: source for name, source in self.firm.templates.items() if name not in names}
        try:
            make(DocumentWriter(replace(self.firm, templates=others)))
        except (OSError, MemoryError):
            raise
        except Exception:
            return False
        return True
