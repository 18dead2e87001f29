"""A tank's volume from the few values that the surveyor copied out of a paper book, round his sounding and trim."""

from __future__ import annotations

from drafts.method.ledger import Page, SurveyPage
from drafts.method.weights.soundings import TRIM_REACH, TRIM_WORTH_ALLOWING_FOR, sounded_at, trim_place
from drafts.model.figure import Figure, apply, choose, require, settled, unknown
from drafts.model.survey import TankReading
from drafts.tables.live_formula import interpolated

LEVELS, TRIMS = ("book_level_1", "book_level_2"), ("book_trim_1", "book_trim_2")
VOLUMES = ("book_volume_11", "book_volume_12"), ("book_volume_21", "book_volume_22")  # by sounding, then by trim
HEEL = "book_heel"
BOOK_KEYS = (*TRIMS, LEVELS[0], *VOLUMES[0], LEVELS[1], *VOLUMES[1], HEEL)  # in the order of reading a page
SECOND_ROW, SECOND_COLUMN = (LEVELS[1], *VOLUMES[1]), (TRIMS[1], VOLUMES[0][1], VOLUMES[1][1])


def is_from_paper(reading: TankReading) -> bool:
    return any(key in reading.fields for key in BOOK_KEYS)


class PaperBook:
    """One reading of one tank. A row or a column that is begun must be whole."""

    def __init__(self, survey: SurveyPage, page: Page, reading: TankReading) -> None:
        self.survey, self.page, self.reading, self.trim = survey, page, reading, sounded_at(survey)
        self.rows, self.columns = (2 if any(key in page for key in keys) else 1 for keys in (SECOND_ROW, SECOND_COLUMN))

    def volume(self) -> Figure:
        """The volume in m³, never below zero."""
        page = self.page
        down = self._share(LEVELS[: self.rows], page.need("level"), "sounding", reach=0)
        columns = [
            self._along([page.need(row[column]) for row in VOLUMES[: self.rows]], down)
            for column in range(self.columns)
        ]
        if self.columns == 2 or TRIMS[0] in page:
            columns = [page.step(f"book_at_trim_{number}", volume) for number, volume in enumerate(columns, 1)]
            volume = self._along(columns, self._share(TRIMS[: self.columns], self.trim, "trim", TRIM_REACH))
            self._tell_edge(columns)
        else:
            volume = columns[0]
            if abs(self.trim.value) > TRIM_WORTH_ALLOWING_FOR:
                page.ledger.gather("paper-book-no-trim", self.reading.name, page.place(TRIMS[0]), *self.survey.owner)
        volume = page.step("table_volume", volume)
        heel = page.given(HEEL)
        return apply("MAX", 0, volume + heel) if heel else volume

    def _along(self, values: list[Figure], share: Figure) -> Figure:
        if len(values) == 1:
            return require(apply("=", share, 0), values[0])
        return interpolated(values[0], values[1], share)

    def _share(self, keys: tuple[str, ...], at: Figure, axis: str, reach: float) -> Figure:
        """How far `at` lies from the first of the marks to the last. Within `reach` beyond one, it is on it."""
        page, marks = self.page, [self.page.need(key) for key in keys]
        first, last = marks[0], marks[-1]
        if not (first.known and last.known and at.known):
            return unknown()
        if len(marks) == 2 and first.value == last.value:
            page.report("paper-book.same", last.place, at=last.value)
            return unknown()
        inside = apply("MIN", apply("MAX", at, apply("MIN", first, last)), apply("MAX", first, last))
        beyond = page.step(f"beyond_{axis}", settled(abs(at - inside)))
        if beyond.value > reach:
            page.report(f"paper-book.{axis}", first.place, at=at.value, typed=[f"{mark.value:g}" for mark in marks])
            return unknown()
        on_the_first = apply("=", settled(inside - first), 0)
        share = choose(on_the_first, 0, (inside - first) / (last - first))
        return page.step(f"book_share_{axis}", require(apply("<=", beyond, reach), share))

    def _tell_edge(self, columns: list[Figure]) -> None:
        page, survey = self.page, self.survey
        if "book_share_trim" not in page.lines or not (beyond := page["beyond_trim"].value):
            return
        step = abs(page[TRIMS[self.columns - 1]].value - page[TRIMS[0]].value)
        tonnes = abs(columns[-1].value - columns[0].value) * beyond / step if step else 0.0
        name, trim = self.reading.name, self.trim.value
        page.ledger.gather("table-edge", name, trim_place(survey), *survey.owner, tonnes=tonnes, trim=trim)
