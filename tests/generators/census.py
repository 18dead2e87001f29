"""Measures the checks on typing slips: python -m tests.generators.census [FIRST_SEED COUNT] [--only KIND] [-v]

Each seed gives a sound workbook with real habits, and a copy with one slip that moves the cargo by more than
R and that no range refuses. With -v, every miss and every false query is listed.
With --only, every slip is in that kind of cell at the laden survey, and ballast is typed as one total.
"""

import argparse
import csv
from collections import Counter
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from drafts.example.tern import Ship
from tests import ROOT
from tests.generators import habits
from tests.generators.books import HEADER, HYDROSTATICS, Book, passage, steps
from tests.generators.habits import BALLAST_TOTAL, ENDS, LOOKED_UP, MARKS, SIDES, look_up, quarter_mean

REAL_CALLS = ROOT.resolve().parent / "shared" / "real-readings" / "port-calls.csv"
SMALL_TABLES = {"step": 0.2, "tank_step": 0.25}
# How a label starts: the kind of cell, and the decimals that it is typed with.
TYPED = {
    "Draught ": ("draught", 2),
    "Observed density": ("density", 1),
    "Ship's tables density": ("tables' density", 0),
    "Distance marks": ("marks", 2),
    "Length between": ("LBP", 2),
    "Ballast water": ("ballast total", 1),
    **dict.fromkeys(habits.STORES, ("store", 1)),
    habits.DISPLACEMENT: ("displacement", 1),
    habits.TPC: ("TPC", 2),
    habits.LCF: ("LCF", 2),
    "Moment to trim": ("MTC", 1),
}
TANK_COLUMNS = {2: ("sounding", 2), 5: ("ballast density", 0)}
LADEN_KINDS = ("draught", "ballast total")
MOST_DRAWS = 500  # no slip in a very small figure may be worth R
SMALL_SLIP = 3  # times R
AFTER_PEAK = 1  # among the tanks


class Cell(NamedTuple):
    kind: str
    decimals: int
    sheet: str
    row: int
    column: int
    label: str
    value: float
    other: float | None  # at the other survey

    @property
    def place(self):
        return self.sheet, xl_rowcol_to_cell(self.row, self.column)


class Trial(NamedTuple):
    seed: int
    layout: str
    kind: str | None
    counts: Counter
    remarks: list
    groups: tuple = ()  # by the slip's size, and by whether another weight of the cargo is typed


def typed_cells(book):
    for sheet in ("Form B", "Form C", "Form D3"):
        for at, (label, *values) in enumerate(book[sheet]):
            typed = next((typed for start, typed in TYPED.items() if label and label.startswith(start)), None)
            if typed and None not in values:
                for column, value in enumerate(values, 1):
                    yield Cell(*typed, sheet, at, column, label, value, values[-column] if values[1:] else None)
    for sheet, other in (("Form D1", "Form D2"), ("Form D2", "Form D1")):
        for at, row in list(enumerate(book.get(sheet, ())))[2:]:
            for column, typed in TANK_COLUMNS.items():
                yield Cell(*typed, sheet, at, column, row[0], row[column], book[other][at][column])


def mistype(cell, rng):
    """The name of a slip and what it leaves in the cell; None where this cell cannot have that slip."""
    how = rng.choice(["digit off", "digits swapped", "point moved", "centimetres", "other survey's"])
    if how == "point moved":
        return how, round(cell.value * rng.choice([0.1, 10]), 6)
    if how == "centimetres":
        return how, round(cell.value * 100, 6) if cell.kind in ("draught", "sounding", "marks") else None
    if how == "other survey's":
        return how, cell.other
    text = list(f"{cell.value:.{cell.decimals}f}")
    digits = [at for at, letter in enumerate(text) if letter.isdigit()]
    if how == "digit off":
        at = rng.choice(digits)
        step = rng.choice([-1, 1]) if rng.random() < 0.6 else rng.randint(2, 8)
        text[at] = str((int(text[at]) + step) % 10)
    else:
        first = rng.randrange(len(digits) - 1)
        left, right = digits[first : first + 2]
        text[left], text[right] = text[right], text[left]
    return how, float("".join(text))


def too_small(cell, typed, voyage, limit):
    """Saves computing a slip that plainly cannot be worth `limit` tonnes."""
    displacement, tpc = voyage.ship.summer[:2]
    tank = 0.3 * displacement / voyage.tanks
    most_per_unit = {
        "draught": 50 * tpc,
        "sounding": tank / 6,
        "ballast density": tank / 1000,
        "density": displacement / 950,
        "store": 1,
        "ballast total": 1,
        "displacement": 1.05,
    }
    return typed == cell.value or abs(typed - cell.value) * most_per_unit.get(cell.kind, 1e9) < limit


def with_slip(book, cell, typed, voyage):
    """None if the ship's own tables would have stopped the surveyor."""
    slipped = Book(book | {name: [list(row) for row in book[name]] for name in book if name.startswith("Form")})
    slipped[cell.sheet][cell.row][cell.column] = typed
    if voyage.ways.layout == LOOKED_UP and cell.kind in ("draught", "marks", "LBP"):
        if not all(1.5 <= quarter_mean(slipped, column) <= voyage.ship.summer_draught + 1.5 for column in (1, 2)):
            return None
        look_up(slipped, voyage.ship)
    return slipped


def kind_of(cell, book):
    laden_column = 2 if book.row("Operation")[1] == "Loading" else 1
    return f"laden {cell.kind}" if cell.kind in LADEN_KINDS and cell.column == laden_column else cell.kind


def draw_slip(book, cargo, voyage, only):
    cells = [cell for cell in typed_cells(book) if not only or kind_of(cell, book) == f"laden {only}"]
    limit = 2.8 * voyage.ship.summer[1]
    for _ in range(MOST_DRAWS):
        cell = voyage.rng.choice(cells)
        how, typed = mistype(cell, voyage.rng)
        if typed is None or too_small(cell, typed, voyage, limit):
            continue
        slipped = with_slip(book, cell, typed, voyage)
        result = slipped and slipped.result()
        if result and result["status"] != "rejected" and abs(result["cargo_t"] - cargo) > limit:
            return cell, how, typed, result
    return None


def sound_workbook(seed, layout=None):
    voyage = passage(seed, habits=True, tanks=6, tables=SMALL_TABLES)
    voyage.ways.layout = layout or voyage.ways.layout
    if voyage.rng.random() < 0.5:  # kept in for her trim: five real laden ships had 0.2 to 5 % of ballast
        voyage.residues[AFTER_PEAK] = round(voyage.rng.uniform(0.3, 5.5), 2)
    operation = voyage.rng.choice(["Loading", "Discharging"])
    aboard = (round(voyage.cargo * voyage.rng.uniform(0.4, 0.7)) if voyage.rng.random() < 0.06 else 0, voyage.cargo)
    return voyage, voyage.port(operation, aboard if operation == "Loading" else aboard[::-1])


def queries(result):
    return [item for item in result["findings"] if item.get("query")]


def stops(result):
    return [item for item in result["findings"] if item.get("query") or item["severity"] == "error"]


def reservations(result):
    return Counter(item["code"] for item in result["findings"] if item["severity"] == "reservation")


def told(findings):
    return " | ".join(f"[{item['sheet']}!{item['cell']}] {item['message']}" for item in findings)


def trial(seed, only=None):
    voyage, book = sound_workbook(seed, BALLAST_TOTAL if only else None)
    sound, layout = book.result(), voyage.ways.layout
    heading = f"seed {seed} ({layout}, LBP {voyage.ship.lbp:g})"
    counts = Counter(sound=1, false_queries=int(bool(stops(sound))))
    remarks = [f"FALSE    {heading}: {told(stops(sound))}"] if stops(sound) else []
    drawn = None if sound["status"] == "rejected" else draw_slip(book, sound["cargo_t"], voyage, only)
    if drawn is None:
        return Trial(seed, layout, None, counts, remarks)
    cell, how, typed, result = drawn
    tonnes = result["cargo_t"] - sound["cargo_t"]
    size = abs(tonnes) / 2.8 / voyage.ship.summer[1]
    asked, more = queries(result), reservations(result) - reservations(sound)
    suspects = [(place["sheet"], place["cell"]) for item in asked for place in (item, *(item.get("also") or ()))]
    stopped, named = bool(stops(result)), cell.place in suspects
    counts.update(slips=1, stopped=int(stopped), named=int(named), only_reserved=int(bool(more) and not stopped))
    counts.update(named_first=int(suspects[:1] == [cell.place]), several_queries=int(len(asked) > 1))
    if not named:
        remarks.append(
            f"{'MISNAMED' if stopped else 'MISSED':8} {heading}: {'!'.join(cell.place)} {cell.label}, {how}, "
            f"{cell.value:g} typed {typed:g}, {tonnes:+.0f} t = {size:.1f} R. "
            + (told(stops(result)) or f"New reservations: {', '.join(more) or 'none'}")
        )
    weighed = sound["shore_figure_t"] or sound["bill_of_lading_t"]
    groups = f"{'under' if size < SMALL_SLIP else 'over'} {SMALL_SLIP} R", f"{'with' if weighed else 'no'} shore figure"
    return Trial(seed, layout, kind_of(cell, book), counts, remarks, groups)


def total(trials):
    counts = Counter()
    for one in trials:
        counts.update(one.counts)
    return counts


def census(first, count):
    """Counts of sound, false_queries, slips, stopped, named, named_first, only_reserved and several_queries."""
    return total(map(trial, range(first, first + count)))


def real_workbook(surveys):
    """Real readings, marks, length and breadth; the rest is invented to agree with them."""

    def pair(column):
        return [float(survey[column]) for survey in surveys]

    lbp, breadth, summer, midship = (
        pair("lbp_m")[0],
        pair("breadth_m")[0],
        pair("summer_draught_m")[0],
        "midship_port_m",
    )
    ship = Ship(f"INVENTED {surveys[0]['call']}", "9900021", lbp, breadth, max(summer, *pair(midship)))
    operation = "Loading" if pair(midship)[1] > pair(midship)[0] else "Discharging"
    rows = [[at, *map(round, ship.hydrostatics(at), (1, 2, 3, 1))] for at in steps(1, ship.summer_draught + 1.5, 0.1)]
    book = Book({"Form A": [["Vessel", ship.name], ["Operation", operation]]})
    book.add("Form B", ["Length between p.p. (m)", lbp], ["Moulded breadth (m)", breadth])
    book.add("Form B", ["Summer TPC (t/cm)", round(ship.summer[1], 2)], HEADER)
    book.add("Form B", *([MARKS[end], *pair(f"marks_{end}_m")] for end in ENDS))
    book.add("Form C", HEADER)
    book.add("Form C", *([f"Draught {end} {side} (m)", *pair(f"{end}_{side}_m")] for end in ENDS for side in SIDES))
    book.add("Form C", ["Observed density (kg/m3)", 1025, 1025], ["Ship's tables density (kg/m3)", 1025, 1025])
    book.add("Form D3", HEADER, ["Ballast water", 20, 20], ["Fresh water", 30, 30], ["Fuel oil", 60, 60])
    return book.add("Hydrostatics", ["LCF measured from", "midship, aft +"], [], HYDROSTATICS, *rows)


def real_calls():
    calls = {}
    for row in csv.DictReader(REAL_CALLS.read_text(encoding="utf-8").splitlines()):
        calls.setdefault(row["call"], []).append(row)
    return calls


def real_stops(surveys):
    return stops(real_workbook(surveys).result())


def share(counts, part, whole):
    return f"{counts[part] / counts[whole]:.1%}" if counts[whole] else "-"


def print_tables(trials):
    counts = total(trials)
    print(f"{'':48}{'found':>8}{'must':>6}{'aim':>6}")
    for name, part, whole, must, aim in (
        ("slips worth over R that are stopped", "stopped", "slips", "90%", "97%"),
        ("... with their cell named, first or in also", "named", "slips", "65%", "85%"),
        ("sound surveys that get a query or an error", "false_queries", "sound", "3%", "1%"),
    ):
        print(f"{name:48}{share(counts, part, whole):>8}{must:>6}{aim:>6}   {counts[part]} of {counts[whole]}")
    parts = ("stopped", "named", "named_first", "only_reserved", "several_queries")
    print(f"\n{'':24}{'slips':>6}", *(f"{part.replace('_', ' '):>15}" for part in (*parts, "false_queries")))
    kinds = Counter(one.kind for one in trials if one.kind)
    groups = sorted({group for one in trials for group in one.groups}, key=lambda group: group.split()[::-1])
    for name in ("all", *habits.LAYOUTS, *groups, *(kind for kind, _ in kinds.most_common())):
        counts = total(one for one in trials if name in ("all", one.layout, one.kind, *one.groups))
        false = "" if name in (*kinds, *groups) else share(counts, "false_queries", "sound")
        print(
            f"{name:24}{counts['slips']:6}", *(f"{share(counts, part, 'slips'):>15}" for part in parts), f"{false:>15}"
        )


def main(first, count, only, verbose):
    calls = real_calls() if REAL_CALLS.exists() and not only else {}
    with get_context("spawn").Pool(2) as pool:
        trials = pool.map(partial(trial, only=only), range(first, first + count), chunksize=4)
        asked = {call: found for call, found in zip(calls, pool.map(real_stops, calls.values()), strict=True) if found}
    if verbose:
        print(*sorted(remark for one in trials for remark in one.remarks), sep="\n")
        print(*(f"REAL     call {call}: {told(found)}" for call, found in asked.items()), sep="\n")
    print_tables(trials)
    if calls:
        print(f"\nReal calls that get a query or an error (must: 1 in 7): {len(asked)} of {len(calls)}:", *asked)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=600_000)
    parser.add_argument("count", type=int, nargs="?", default=300)
    parser.add_argument("--only", choices=LADEN_KINDS)
    parser.add_argument("-v", dest="verbose", action="store_true")
    main(**vars(parser.parse_args()))
