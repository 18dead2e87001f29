"""From six readings to the quarter mean and the trim: Form C, lines 129 to 155. Metres; aft and port positive."""

from __future__ import annotations

from collections.abc import Sequence

from drafts.method.ledger import SurveyPage
from drafts.model.figure import NOISE_DECIMALS, Figure, Number, apply, as_figure, choose, require, settled, unknown
from drafts.model.findings import ERROR, NOTE, RESERVATION, Finding, finding
from drafts.model.lines import ENDS, SIDES, line
from drafts.model.wording.text import phrase

READING_ACCURACY = {"ideal": 0.5, "normal": 1.0, "poor": 2.0}  # cm, GOST table 1
DEFLECTION_FACTORS = {"river": 2 / 3, "barge": 0.7}  # (F + 4 M + A) / 6 and (3 F + 14 M + 3 A) / 20
FREEBOARD_LIMIT = 0.10  # m between the marks and the freeboard, past which neither can be trusted
FARTHEST_INBOARD, FARTHEST_OTHERWISE = 1 / 3, 1 / 4  # of LBP, for the marks from their perpendicular
DISTANCE_ROUNDING = 0.05  # m: a third of the LBP may be typed to the decimetre
INBOARD = {"forward": 1, "midship": 0, "after": -1}  # the sign of a distance towards midship


def mark_correction(distance: Figure, rise: Figure, run: Figure) -> Figure:
    """The correction from the marks to their perpendicular (GOST 7.4.4; Code, line 133).

    It follows the waterline's slope.

    >>> round(mark_correction(Figure(2), Figure(1.5), Figure(150)).value, 3)
    -0.02
    """
    return -distance * rise / run


def quarter_mean(forward: Figure, midship: Figure, after: Figure) -> Figure:
    """GOST 7.4.11; Code, line 152.

    >>> quarter_mean(Figure(4), Figure(5.5), Figure(6)).value
    5.375
    """
    return (forward + 6 * midship + after) / 8


def midship_side(page: SurveyPage, side: str) -> Figure:
    """The draught that counts for that side: from the freeboard where one was measured."""
    return page.lines.get(f"by_freeboard_{side}") or page[f"midship_{side}"]


def work_draughts(page: SurveyPage) -> None:
    _midship_sides(page)
    _heel(page)
    for end in ("forward", "after"):
        _end_sides(page, end)
        page.line(f"{end}_mean", (page[f"{end}_port"] + page[f"{end}_starboard"]) / 2)
    page.line("midship_mean", (midship_side(page, "port") + midship_side(page, "starboard")) / 2)
    _mark_corrections(page)
    forward = page.line("draught_fp", page["forward_mean"] + page["forward_correction"])
    after = page.line("draught_ap", page["after_mean"] + page["after_correction"])
    midship = page.line("draught_midship", page["midship_mean"] + page["midship_correction"])
    mean = page.line("fore_aft_mean", (forward + after) / 2)
    page.line("sag", midship - mean)
    page.line("mean_of_means", (mean + midship) / 2)
    page.line("trim", after - forward)
    page.line("table_draught", page.line("quarter_mean", _allow_for_deflection(page)) - keel_thickness(page))


def keel_thickness(page: SurveyPage) -> Number:
    """Line 153. Its label carries the minus, so it is taken off with whichever sign it was typed."""
    keel = page.lines.get("keel") or page.given("keel") or page.blank("keel")
    if page.ledger.job.tables.hydrostatics.draughts == "both":
        return 0.0  # the table's extreme draughts are used
    return abs(keel) if keel.value < 0 else keel


def _allow_for_deflection(page: SurveyPage) -> Figure:
    ship, mean = page.ledger.ship, page["fore_aft_mean"]
    method = ship.choice("deflection")
    if method in ("table", "none"):
        return mean
    if method in DEFLECTION_FACTORS:
        return mean + DEFLECTION_FACTORS[method] * page["sag"]
    if method == "factor":
        return mean + ship.need("deflection_factor") * page["sag"]
    return quarter_mean(page["draught_fp"], page["draught_midship"], page["draught_ap"])


def _by_four_corners(page: SurveyPage) -> bool:
    amidships = (f"{kind}_{side}" in page for kind in ("midship", "freeboard") for side in SIDES)
    return page.ledger.ship.choice("deflection") == "none" and not any(amidships)


def _midship_sides(page: SurveyPage) -> None:
    page.result.by_corners = _by_four_corners(page)
    if page.result.by_corners:
        for side in SIDES:
            page.line(f"midship_{side}", (page.need(f"forward_{side}") + page.need(f"after_{side}")) / 2)
        return
    for side in SIDES:
        if f"freeboard_{side}" in page:
            _from_freeboard(page, side)
    unread = [side for side in SIDES if f"midship_{side}" not in page and f"freeboard_{side}" not in page]
    if "inclinometer" not in page and any(f"manometer_{side}" in page for side in SIDES):
        rise = page.need("manometer_port") - page.need("manometer_starboard")
        page.step("inclinometer", apply("DEGREES", apply("ATAN", rise / page.need("manometer_span"))))
    worked_out = unread[0] if len(unread) == 1 and "inclinometer" in {*page.fields.values, *page.lines} else None
    for side in SIDES:
        if side != worked_out and f"freeboard_{side}" not in page:
            page.need(f"midship_{side}")
    if worked_out:
        read = midship_side(page, _other(worked_out))
        _work_out_side(page, "midship", worked_out, read, _across(page, page.ledger.ship.need("breadth")))


def _from_freeboard(page: SurveyPage, side: str) -> None:
    """GOST 7.3.2.7."""
    ship = page.ledger.ship
    depth = ship.need("summer_draught") + ship.need("summer_freeboard")
    draught = page.line(f"by_freeboard_{side}", depth - page.need(f"freeboard_{side}"))
    marks = page.given(f"midship_{side}")
    apart = round(abs(marks.value - draught.value), 6) if marks else 0.0
    if marks and apart > READING_ACCURACY[page.choice("conditions")] / 100:
        values = {"side": phrase(side), "marks": marks.value, "freeboard": draught.value, "apart": apart * 100}
        item = finding("freeboard-disagrees", page.place(f"freeboard_{side}"), tonnes=None, **values)
        page.tell(item.rated(ERROR if apart > FREEBOARD_LIMIT else RESERVATION))


def _heel(page: SurveyPage) -> None:
    """Left out if the sides differ and the breadth is not known."""
    ship, (port, starboard) = page.ledger.ship, (midship_side(page, side) for side in SIDES)
    if "inclinometer" in page.lines:
        page.line("heel", page["inclinometer"])
    elif (breadth := ship.given("breadth")) is not None:
        page.line("heel", apply("DEGREES", apply("ATAN", (port - starboard) / breadth)))


def _end_sides(page: SurveyPage, end: str) -> None:
    """GOST 7.3.2.5: one side may be worked out, if the breadth at that end's marks is given."""
    unread = [side for side in SIDES if f"{end}_{side}" not in page]
    if len(unread) != 1 or f"breadth_{end}" not in page:
        for side in SIDES:
            page.need(f"{end}_{side}", wording="end" if unread == [side] and page.place(f"{end}_{side}") else "")
        return
    read, breadth = page.need(f"{end}_{_other(unread[0])}"), page.need(f"breadth_{end}")
    if "inclinometer" in page.lines:
        port_deeper = _across(page, breadth)
    else:
        amidships = midship_side(page, "port") - midship_side(page, "starboard")
        port_deeper = amidships * breadth / page.ledger.ship.need("breadth")
    _work_out_side(page, end, unread[0], read, port_deeper)


def _across(page: SurveyPage, breadth: Figure) -> Figure:
    """Port less starboard draught over a breadth, by the inclinometer (Code, line 129)."""
    return breadth * apply("TAN", apply("RADIANS", page.lines.get("inclinometer") or page.need("inclinometer")))


def _work_out_side(page: SurveyPage, end: str, side: str, read: Figure, port_deeper: Figure) -> None:
    key = f"{end}_{side}"
    draught = page.line(key, read + port_deeper if side == "port" else read - port_deeper)
    if draught.known:
        page.report("draught-worked-out", page.place(key), end=phrase(end), side=phrase(side), draught=draught.value)


def _other(side: str) -> str:
    return SIDES[1 - SIDES.index(side)]


def _marks(page: SurveyPage, end: str) -> Figure:
    """A mark's distance from its perpendicular.

    As typed for this survey; or else from her list, by the row that this mark's own reading falls in.
    """
    key, rows = f"marks_{end}", [row for row in page.ledger.job.tables.marks if end in row.distances]
    if end == "midship" and key not in page and page.result.by_corners:
        return (_marks(page, "forward") + _marks(page, "after")) / 2  # the corners' mean lies half-way between them
    if not rows or (key in page and not page.fields.places[key].book):
        return page.need(key)
    reading, starts = page[f"{end}_mean"], []
    for start, distance in ((row.from_draught, row.distances[end]) for row in rows):
        if not isinstance(start, Figure) or not isinstance(distance, Figure):
            return page.refuse(next(value for value in (start, distance) if isinstance(value, Finding)))
        starts.append((start.value, distance))
    _report_rows_twice(page, key, starts, reading.value)
    (lowest, first), *higher = sorted((start_value, distance.value) for start_value, distance in starts)
    if reading.value < lowest:
        page.report("marks-no-row", page.place(f"{end}_port"), line=line(key).label, draught=reading.value)
    found = require(apply("<=", lowest, settled(reading)), as_figure(first))
    for start_value, distance_value in higher:
        found = choose(apply("<=", start_value, settled(reading)), distance_value, found)
    return page.line(key, found)


def _report_rows_twice(page: SurveyPage, key: str, rows: Sequence[tuple[float, Figure]], reading: float) -> None:
    """Two distances from one draught: an error if the reading falls in that row, or else a note."""
    used = max((start for start, _ in rows if start <= round(reading, NOISE_DECIMALS)), default=None)
    firsts: dict[float, Figure] = {}
    for start, distance in rows:
        twin = firsts.setdefault(start, distance)
        if twin.value != distance.value:
            item = finding("marks-row-twice", distance.place, line=line(key).label, draught=start, twin=twin.place)
            page.ledger.ship.tell(item.rated(ERROR if start == used else NOTE))


def _mark_corrections(page: SurveyPage) -> None:
    ledger, method = page.ledger, page.ledger.ship.choice("mark_method")
    if method == "tables":
        for end in ENDS:
            page.need(f"{end}_correction")
        return
    lbp, marks = ledger.ship.need("lbp"), {end: _marks(page, end) for end in ENDS}
    forward, midship, after = (page[f"{end}_mean"] for end in ENDS)
    if rake := page.given("stem_rake"):  # the distance is typed for the foot of the stem
        marks["forward"] -= rake * forward
    lbm = page.line("lbm", lbp - marks["forward"] + marks["after"])
    for end, distance in marks.items():
        farthest = FARTHEST_INBOARD if distance.value * INBOARD[end] > 0 else FARTHEST_OTHERWISE
        if abs(distance.value) > farthest * lbp.value + DISTANCE_ROUNDING:
            page.report("value-implausible.marks", distance.place, distance=distance.value, lbp=lbp.value)
            lbm = unknown()
    slopes = dict.fromkeys(ENDS, (after - forward, lbm))
    if method == "half_length":
        fore_body = (midship - forward, lbp / 2 - marks["forward"] + marks["midship"])
        after_body = (after - midship, lbp / 2 - marks["midship"] + marks["after"])
        slopes = {"forward": fore_body, "midship": fore_body, "after": after_body}
    for end in ENDS:
        correction = mark_correction(marks[end], *slopes[end])
        if end == "midship" and (near := ledger.choices.midship_marks_ignored_within):
            correction = choose(apply("<=", abs(marks[end]), near), 0, correction)
        page.line(f"{end}_correction", correction)
