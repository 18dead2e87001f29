"""Tank books of an invented ship, printed in the styles of invented yards."""

import typst

TRIMS = (-1.0, 0.0, 1.0, 2.0, 3.0, 4.0)
HEAD = [["Sounding", *(f"Tr={trim:g}" for trim in TRIMS)], ["cm", *["m3"] * len(TRIMS)]]
STYLES = {
    "ruled": {"table": "stroke: 0.4pt, align: right", "page": ""},
    "centred": {"table": "stroke: none, align: center", "page": "flipped: true"},
    "typewriter": {"table": "stroke: none, align: left", "page": "", "font": "DejaVu Sans Mono"},
}


def tank_name(number):
    return f"NO.{number // 2 + 1} W.B.TK ({'PS'[number % 2]})"


def tank_rows(number, count):
    """A box, sounded every 5 cm."""
    area = 100 + 3 * number
    return [[5 * row, *(round(area * (0.05 * row + 0.3 - 0.04 * trim), 2) for trim in TRIMS)] for row in range(count)]


def pdf(source):
    return typst.compile(source.encode(), ignore_system_fonts=True)


def table(rows, style="ruled"):
    cells = ", ".join(f'"{cell}"' for row in rows for cell in row)
    return f"#table(columns: {len(rows[0])}, inset: (x: 5pt, y: 2pt), {STYLES[style]['table']}, {cells})\n"


def tank_pdf(tanks, pages=2, rows=20, style="ruled", abreast=1):
    look = STYLES[style]
    source = f'#set page(header: [Invented Yard #h(1fr) SOUNDING TABLES], numbering: "1", {look["page"]})\n'
    source += f'#set text(size: {8 // abreast + 1}pt, font: "{look.get("font", "Libertinus Serif")}")\n'
    for first in range(0, tanks, abreast):
        for page in range(pages):
            parts = []
            for number in range(first, first + abreast):
                body = tank_rows(number, pages * rows)[page * rows : (page + 1) * rows]
                body = [[level, *(f"{volume:.2f}" for volume in volumes)] for level, *volumes in body]
                parts.append(f'[#"{tank_name(number)}"\n{table(HEAD + body, style)}]')
            source += f"#grid(columns: (1fr,) * {abreast}, {', '.join(parts)})\n#pagebreak(weak: true)\n"
    return pdf(source)


def line_printer_pdf(tanks, pages, rows):
    """Columns made with spaces. Hundreds of pages of these are set far faster than tables."""
    source = "#set text(size: 9pt)\n"
    for number in range(tanks):
        body = [
            [level, *(f"{volume:.2f}" for volume in volumes)] for level, *volumes in tank_rows(number, pages * rows)
        ]
        for page in range(pages):
            lines = ("".join(f"{cell:>10}" for cell in row) for row in HEAD + body[page * rows : (page + 1) * rows])
            source += "\n".join(["```", tank_name(number), *lines, "```", "#pagebreak(weak: true)", ""])
    return pdf(source)
