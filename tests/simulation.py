"""Measures the diagnosis on simulated voyages: python -m tests.simulation [VOYAGES] [FIRST_SEED] [NOISE]

Each voyage has its own invented ship, true masses, and reading noise at GOST's normal conditions. Both
workbooks are written as .xlsx and go through the whole product. A third of the voyages have no fault.
NOISE is the standard deviation of a reading in centimetres; a density's is 0.0005 t/m³ times that.
"""

import sys
from collections import Counter
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

from drafts.checks.compute import compute
from drafts.reconcile.voyage import reconcile
from drafts.writing.result import result_json
from tests.books import MARKS, passage


def omit_tank(book, voyage, size):
    sheet = voyage.rng.choice(["Form D1", "Form D2"])
    book[sheet].pop(voyage.rng.randrange(2, len(book[sheet])))


def mistype_deductible(book, voyage, size):
    rng = voyage.rng
    if rng.random() < 0.7:
        row, column = book.row(rng.choice(["Fuel oil", "Fresh water"])), rng.choice([1, 2])
        row[column] = round(row[column] + (size if size > -row[column] else -size), 1)
    else:  # a sounding's metres misread, in the light ship
        sheet = "Form D1" if book.row("Operation")[1] == "Loading" else "Form D2"
        row = book[sheet][rng.randrange(2, len(book[sheet]))]
        row[2] = round(row[2] - rng.choice([2, 3, 4]), 2)


def misread_draught(book, voyage, size):
    rng = voyage.rng
    end = rng.choice(["midship", "midship", "forward", "after"])
    row = book.row(f"Draught {end} {rng.choice(['port', 'starboard'])}")
    error = rng.choice([0.1, 0.2, 0.3, 0.5] if end == "midship" else [0.5, 1.0]) * rng.choice([-1, 1])
    column = rng.choice([1, 2])
    row[column] = round(row[column] + error, 2)


def mistake_density(book, voyage, size):
    row, error = book.row("Observed density"), voyage.rng.uniform(3, 15)
    error *= -1 if row[1] > 1015 else 1
    for column in voyage.rng.choice([(1, 2), (1, 2), (1,), (2,)]):
        row[column] = round(row[column] + error, 1)


def reverse_lcf(book, voyage, size):
    book.set("LCF measured from", "midship, forward +")


def move_marks(book, voyage, size):
    end = voyage.rng.choice(["midship", "midship", "after"])
    distance = voyage.rng.uniform(3, 10) * voyage.rng.choice([-1, 1]) if end == "midship" else -book.row(MARKS[end])[1]
    book.set(MARKS[end], round(distance, 2), round(distance, 2))


def take_sisters_book(book, voyage, size):
    if voyage.rng.random() < 0.25:
        book.row("Light ship")[1] += round(size)
        return
    scale = 1 + voyage.rng.uniform(0.002, 0.015) * voyage.rng.choice([-1, 1])
    for row in book["Hydrostatics"][3:]:
        row[1:3] = round(row[1] * scale, 1), round(row[2] * scale, 2)


def change_method(book, voyage, size):
    book.add(
        "Method", *voyage.rng.choice([[["Preset", "ONMU"]], [["Deflection", "Factor"], ["Deflection factor", 0.3]]])
    )


FAULTS = {
    "tank-omitted": omit_tank,
    "deductible": mistype_deductible,
    "draught-reading": misread_draught,
    "density": mistake_density,
    "lcf-convention": reverse_lcf,
    "mark-position": move_marks,
    "tables-differ": take_sisters_book,
    "method-differs": change_method,
}
KINDS = (*FAULTS, "sound", "sound", "sound", "true loss")


class Trial(NamedTuple):
    kind: str
    verdict: str
    cause: str | None
    named: str | None
    culprit: str | None


def reconciled(*books):
    jobs = [book.job(f"port {number}.xlsx") for number, book in enumerate(books)]
    results = [result_json(compute(job)) for job in jobs]
    return None if any(result["status"] == "rejected" for result in results) else reconcile(results, lambda: jobs)


def trial(seed, noise=1.0):
    voyage, kind = passage(seed, noise=noise), KINDS[seed % len(KINDS)]
    size = voyage.ship.summer[1] * voyage.rng.uniform(3, 25)
    lost = size if kind == "true loss" else 0
    books = [voyage.port("Loading"), voyage.port("Discharging", (voyage.cargo - lost, 0))]
    port = voyage.rng.randrange(2) if kind in FAULTS else None
    if port is not None:
        FAULTS[kind](books[port], voyage, size * voyage.rng.choice([-1, 1]))
    outcome = reconciled(*books)
    first = outcome.causes[0] if outcome and outcome.causes else None
    culprit = None if port is None else f"port {port}.xlsx"
    return Trial(
        kind, outcome.verdict if outcome else "rejected", first and first.code, first and first.source, culprit
    )


def measure(trials):
    """The share of suspicious faulty voyages with the right cause first; of faultless ones with any cause named."""
    faulty = [one for one in trials if one.culprit and one.verdict == "suspicious"]
    faultless = [one for one in trials if not one.culprit]
    right = sum(one.cause == one.kind for one in faulty) / len(faulty)
    return right, sum(one.cause not in (None, "unexplained") for one in faultless) / len(faultless)


def main(count=1200, first=100_000, noise=1.0):
    with get_context("spawn").Pool() as pool:
        trials = pool.map(partial(trial, noise=noise), range(first, first + count), chunksize=12)
    columns = (
        "voyages",
        "rejected",
        "suspicious",
        "right cause",
        "right port",
        "wrong port",
        "other cause",
        "unexplained",
    )
    print(f"{'':16}", *(f"{name:>11}" for name in columns))
    for kind in (*dict.fromkeys(KINDS), "all faults"):
        own = [one for one in trials if one.kind == kind or (kind == "all faults" and one.culprit)]
        suspicious = [one for one in own if one.verdict == "suspicious"]
        right = [one for one in suspicious if one.cause == one.kind]
        others = Counter(one.cause for one in suspicious if one.cause not in (one.kind, "unexplained"))
        counts = (
            len(own),
            sum(one.verdict == "rejected" for one in own),
            len(suspicious),
            len(right),
            sum(one.named == one.culprit for one in right),
            sum(one.named not in (None, one.culprit) for one in right),
            others.total(),
            sum(one.cause == "unexplained" for one in suspicious),
        )
        print(f"{kind:16}", *(f"{number:11}" for number in counts), dict(others) or "")
    print("Right cause first: {:.1%}. A cause named with no fault: {:.1%}.".format(*measure(trials)))


if __name__ == "__main__":
    main(*(kind(word) for kind, word in zip((int, int, float), sys.argv[1:], strict=False)))
