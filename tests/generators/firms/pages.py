"""Lays the blocks out on sheets. Where a cell lands depends on the firm alone, never on the ship."""

import random
from collections import defaultdict

from tests.generators.firms.cells import LEFTOVER, Cell
from tests.generators.firms.habits import GAPS_IN_LOOKUPS, WHOLE_TABLE
from tests.generators.firms.ship_blocks import ShipBlocks, table_columns
from tests.generators.firms.survey_blocks import SurveyBlocks


def part_of(block, entries):
    """A block's entries alone, or its worked cells alone, with their labels."""
    rows = []
    for row in block:
        kept = [None if isinstance(item, Cell) and item.entry != entries else item for item in row]
        if has_cells([kept]) or not has_cells([row]):
            rows.append(kept)
    return rows if has_cells(rows) else []


def has_cells(block):
    return any(isinstance(item, Cell) for row in block for item in row)


def in_page_order(surveys, order):
    first, *between, last = surveys
    return {"in_time": surveys, "interim_last": [first, last, *between], "final_first": surveys[::-1]}[order]


class Pages:
    def __init__(self, seed, habits, words, facts, mistake):
        self.habits, self.words, self.rng = habits, words, random.Random(f"{seed} page")
        self.sheets, self.hidden = defaultdict(dict), set()  # by sheet, row and column
        self.tables = defaultdict(set)  # the rows of each sheet that lie inside a table
        self.next_row, self.margin = {}, {}
        self.gap, self.gutter = self.rng.randint(0, 2), self.rng.randint(0, 2)
        ship, columns = ShipBlocks(habits, words, facts, mistake=mistake), table_columns(habits, seed)
        self.seed, self.columns = seed, columns
        surveys = [SurveyBlocks(habits, words, facts, at, mistake, columns) for at in range(habits["surveys"])]
        main = words["form_sheet"]
        home = words["ship_sheet"] if habits["ship_sheet"] or habits["arrangement"] == "sheet_each" else main
        self._append(home, ship.particulars())
        self._surveys(main, in_page_order(surveys, habits["survey_order"]))
        self._append(main, ship.result())
        self._append(home, ship.decoys())
        if habits["hydrostatics"] in WHOLE_TABLE:
            self._table(home if habits["table_beside"] else words["table_sheet"], ship.hydrostatics(columns))
        if habits["tank_tables"] or habits["engine_gap"] in GAPS_IN_LOOKUPS:
            for name, table in ship.tank_tables().items():
                self._table(name, table)
        if habits["engine_gap"] == "table_reference":  # its headings are written with the Excel table
            rows = zip(("1", "2", "3"), *(survey.listed() for survey in surveys), strict=True)
            self._table(words["list_sheet"], [[], *([f"{words['tank']} {name}", *cells] for name, *cells in rows)])
        if habits["certificate"]:
            self._append(words["certificate_sheet"], ship.certificate())
        if habits["leftovers"]:
            self._append(home, [[], [None, LEFTOVER]])

    def sheet_order(self):
        names = [name for name, items in self.sheets.items() if items]
        if self.habits["sheets_shuffled"]:
            random.Random(f"{self.seed} sheets").shuffle(names)
        return sorted(names, key=lambda name: name == names[0] and name in self.hidden)  # the first is in sight

    def _surveys(self, main, surveys):
        habits, words = self.habits, self.words
        blocks = [survey.blocks() for survey in surveys]
        titles = [[survey.title(), survey.survey.date if habits["dates"] else None] for survey in surveys]
        order = list(blocks[0])
        if habits["blocks"] == "weights_first":
            order.sort(key=lambda name: name not in ("tanks", "weights"))
        if habits["blocks"] == "shuffled":
            self.rng.shuffle(order)
        apart = habits["tanks"] and habits["tank_sheet"]
        ordered = [[each[name] for name in order if not (apart and name == "tanks")] for each in blocks]
        if habits["arrangement"] == "side_by_side":
            self._abreast(main, titles, ordered)
        elif habits["arrangement"] == "hidden_calculation":
            self.hidden.add(words["calculation_sheet"])
            for sheet, entries in ((main, True), (words["calculation_sheet"], False)):
                self._abreast(sheet, titles, [[part_of(block, entries) for block in each] for each in ordered])
        else:
            for title, each in zip(titles, ordered, strict=True):
                for block in ([title], *each):
                    self._append(main if habits["arrangement"] == "stacked" else title[0], block)
        if apart:
            self._abreast(words["tank_sheet"], titles, [[each["tanks"]] for each in blocks])

    def _abreast(self, sheet, titles, surveys):
        once = self.habits["labels_once"]
        width = max(3, *(len(row) for block in surveys[0] for row in block)) + self.gutter
        for blocks in ([[[None] * once + title] for title in titles], *zip(*surveys, strict=True)):
            joined = []
            for rows in zip(*blocks, strict=True):
                padded = [[*row, *[None] * (width - len(row))] for row in rows]
                joined.append(padded[0] + [item for row in padded[1:] for item in row[once:]])
            self._append(sheet, joined)

    def _append(self, sheet, block):
        if sheet not in self.next_row:
            self.next_row[sheet], self.margin[sheet] = self.rng.randint(0, 4), self.rng.randint(0, 3)
        if block:
            self._put(sheet, self.next_row[sheet], self.margin[sheet], block)
            self.next_row[sheet] += len(block) + self.gap

    def _table(self, sheet, block):
        left = max((column + 2 for _, column in self.sheets[sheet]), default=self.rng.randint(0, 2))
        top = self.rng.randint(1, 6)
        self._put(sheet, top, left, block)
        self.tables[sheet].update(range(top + 1, top + len(block)))

    def _put(self, sheet, top, left, block):
        for row, items in enumerate(block, top):
            placed = {(row, column): item for column, item in enumerate(items, left) if item is not None}
            self.sheets[sheet].update(placed)

    def insert_rows(self, rng):
        """As Excel does it: the formulas follow their cells. No table is split."""
        for name, items in self.sheets.items():
            free = sorted({row for row, _ in items} - self.tables[name])
            if not free:
                continue
            before = [free[0], *rng.sample(free, min(2, len(free)))]
            moved = {(row + sum(at <= row for at in before), column): item for (row, column), item in items.items()}
            self.sheets[name] = moved | {(free[0], 0): self.words["remark"]}
