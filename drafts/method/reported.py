"""Another party's reported figures. What they state stands; a line that they leave out is made of those they give."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from drafts.method.cargo import work_cargo
from drafts.method.hull.displacement import density_correction
from drafts.method.hull.draughts import quarter_mean
from drafts.method.ledger import Ledger, SurveyPage, without_repeats
from drafts.model.figure import Figure, total, unknown
from drafts.model.findings import Finding
from drafts.model.lines import CATEGORIES, GEAR

DRAUGHT_LINES = ("draught_fp", "draught_midship", "draught_ap")
SMALL_CORRECTIONS = ("list_correction", "deflection_correction")
SURVEY_LINES = (  # in the order of calculation
    *(*DRAUGHT_LINES, "quarter_mean", "table_displacement", "first_trim", "second_trim", *SMALL_CORRECTIONS),
    *("total_trim", "trimmed_displacement", "density", "table_density", "density_correction", "displacement"),
    *(*CATEGORIES, *GEAR, "deductibles", "net_displacement"),
)


def following(key: str, lines: Mapping[str, Figure]) -> Figure | None:
    """The line as it follows from those before it; None if one of them is lacking.

    >>> following("net_displacement", {"displacement": Figure(4000), "deductibles": Figure(1400)}).value
    2600
    """

    def has(*keys: str) -> bool:
        return all(other in lines for other in keys)

    def added(*keys: str) -> Figure:
        return total(lines[other] for other in keys if other in lines)

    if key == "quarter_mean" and has(*DRAUGHT_LINES):
        return quarter_mean(*(lines[other] for other in DRAUGHT_LINES))
    if key == "total_trim" and has("first_trim", "second_trim"):
        return added("first_trim", "second_trim", *SMALL_CORRECTIONS)
    if key == "trimmed_displacement" and has("table_displacement", "total_trim"):
        return added("table_displacement", "total_trim")
    if key == "density_correction" and has("trimmed_displacement", "density", "table_density"):
        return density_correction(lines["trimmed_displacement"], lines["density"], lines["table_density"])
    if key == "displacement" and has("trimmed_displacement", "density_correction"):
        return added("trimmed_displacement", "density_correction")
    if key == "deductibles" and any(map(has, CATEGORIES)):
        aboard = added(*CATEGORIES, "shore_gear")
        return aboard - lines["gear_ashore"] if has("gear_ashore") else aboard
    if key == "net_displacement" and has("displacement", "deductibles"):
        return lines["displacement"] - lines["deductibles"]
    return None


def work_reported(ledger: Ledger, pages: Sequence[SurveyPage]) -> str | None:
    """Gives the operation: as stated, or else as the surveys show."""
    ship = ledger.ship
    for page in pages:
        _take_lines(page)
    if "cargo" not in ship:
        _require_nets(pages)
    weighed = [page for page in pages if "net_displacement" in page.lines]
    sequence = without_repeats(pages)
    has_both_ends = len(sequence) > 1 and sequence[0] in weighed and sequence[-1] in weighed
    if has_both_ends or (weighed and "cargo" not in ship):
        operation = work_cargo(ledger, weighed)
    else:
        operation = ship.choice("operation") if "operation" in ship else None
    if "cargo" in ship or not pages:
        ship.lines.pop("cargo", None)
        ship.need("cargo")
    if ship.fields.number("constant") is not None:
        ship.lines.pop("constant", None)
        ship.given("constant")
    return operation


def _take_lines(page: SurveyPage) -> None:
    is_broken = False  # a sum without one of its kinds would look right
    for key in SURVEY_LINES:
        value = page.fields.values.get(key)
        if isinstance(value, Figure):
            page.given(key)
        elif isinstance(value, Finding):
            is_broken = is_broken or key in (*CATEGORIES, *GEAR)
        elif (figure := following(key, page.lines)) and not (key == "deductibles" and is_broken):
            page.line(key, figure)
    _fill_backwards(page)
    if "net_displacement" in page.lines and page["net_displacement"].value <= 0:
        page.report("reported-impossible", page.place("deductibles", "displacement"))


def _fill_backwards(page: SurveyPage) -> None:
    """A term that is left out between two lines is their difference."""
    for before, term, after, sign in (
        ("displacement", "deductibles", "net_displacement", -1),
        ("trimmed_displacement", "density_correction", "displacement", 1),
        ("table_displacement", "total_trim", "trimmed_displacement", 1),
    ):
        if after in page.lines and before in page.lines and term not in page.lines:
            page.line(term, sign * (page[after] - page[before]))
        elif after in page.lines and term in page.lines and before not in page.lines:
            page.line(before, page[after] - sign * page[term])


def _require_nets(pages: Sequence[SurveyPage]) -> None:
    """Requires each survey's net displacement, or the lines that give it, when no cargo is stated.

    What is deducted at one survey is needed at all.
    """
    kinds = [key for key in (*CATEGORIES, *GEAR) if any(key in page for page in pages)]
    for page in pages:
        if page.fields.number("net_displacement") is not None:
            continue
        if "deductibles" not in page:
            for key in kinds:
                if key in CATEGORIES or key in page:
                    page.need(key)
        if "net_displacement" in page:
            page.need("net_displacement")
        elif "net_displacement" not in page.lines:
            displacement = page.need("displacement") if "displacement" not in page.lines else page["displacement"]
            if "deductibles" not in page.lines and ("deductibles" in page or not kinds):
                page.need("deductibles")
            page.line("net_displacement", displacement - page.lines.get("deductibles", unknown()))
