"""Makes a firm's documents, as a page and as PDF."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime

from markupsafe import Markup

from drafts.model.firm import Firm
from drafts.writing.documents.pdf import to_pdf
from drafts.writing.documents.render import Renderer

Files = dict[str, bytes]


class Press:
    """Keep one for many documents: it holds the compiled templates."""

    def __init__(self, firm: Firm) -> None:
        self.firm = firm
        self.pages, self.typesetter = Renderer(firm, "html"), Renderer(firm, "typ")
        self.own_pages = Renderer(firm, "html", (firm.language,))  # for the surveyor alone
        self.missing_characters: set[str] = set()

    def html(self, template: str, context: Mapping[str, object]) -> bytes:
        return self.pages.render(template, context).encode(errors="replace")

    def own_html(self, template: str, context: Mapping[str, object]) -> bytes:
        return self.own_pages.render(template, context).encode(errors="replace")

    def pdf(self, template: str, context: Mapping[str, object], dated: datetime | None) -> bytes:
        pdf, missing = to_pdf(self.typesetter.render(template, context), self.firm.logo, dated)
        self.missing_characters.update(missing)
        return pdf

    def drawing(self, template: str, context: Mapping[str, object]) -> Markup:
        return Markup(self.pages.render(template, context))

    def both(self, name: str, template: str, context: Mapping[str, object], dated: datetime | None) -> Files:
        """The page, and the PDF unless the firm wants none."""
        files = {f"{name}.html": self.html(template, context)}
        if "pdf" in self.firm.documents:
            files[f"{name}.pdf"] = self.pdf(template, context, dated)
        return files
