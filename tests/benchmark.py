"""Prints the speed and memory ratios, all measured in one run: python -m tests.benchmark [PART ...]

change  a run after one reading is changed in the example, against the import of pandas
watch   the same change under drafts watch, from saving it to the new report
large   distinct workbooks of about 80,000 cells, against openpyxl and LibreOffice
many    1,000 and 10,000 small surveys that share vessel workbooks; about 45 minutes
forms   a firm's own workbook of 700 kB: learnt, read by a saved map, and against one of ours
books   a tank book of 26,000 rows, against openpyxl; and a PDF of 300 pages
"""

import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import openpyxl
import psutil

import drafts
from tests import ROOT
from tests.generators.books import Book, Passage, particulars, random_ship, ship_tables, steps
from tests.generators.firms import invent
from tests.generators.yards import TRIMS, line_printer_pdf, tank_name, tank_rows

LARGE, FEW, MANY, VOYAGES_A_SHIP = 120, 1_000, 10_000, 50
CHANGED = ("tern-v01-load.xlsx", "tern-v01-discharge.xlsx")
PATIENCE = 120  # seconds for a file that drafts watch should write
LARGE_TABLES = {"step": 0.01, "tank_step": 0.02, "trims": tuple(steps(-0.5, 3.5, 0.5))}
LARGE_FORM = {"hydrostatics": "vlookup", "table_step": 0.01, "decoy_columns": True, "tanks": 21, "tank_tables": True}


def write_large(folder, number):
    rng = random.Random(number)
    voyage = Passage(random_ship(rng, number), rng, tanks=24, tables=LARGE_TABLES)
    books = [voyage.port(operation) for operation in ("Loading", "Discharging")]
    for name, book in zip(("load", "discharge"), books, strict=True):
        book.save(folder / f"{number}-{name}.xlsx")
    ship_tables.cache_clear()
    return sum(len(row) for rows in books[0].values() for row in rows)


def write_small(folder, number):
    rng = random.Random(number)
    ship = random_ship(rng, number)
    vessel = Book(
        {"Form B": [["Vessel", ship.name], ["IMO number", ship.imo], *particulars(ship)], **ship_tables(ship)}
    )
    vessel.save(folder / "vessels" / f"{number}.xlsx")
    for count in range(VOYAGES_A_SHIP):
        voyage = Passage(ship, rng, f"V{count}", datetime(2020, 1, 1) + timedelta(40 * count))
        for operation in ("Loading", "Discharging"):
            voyage.port(operation, with_tables=False).save(folder / str(number) / f"{count}-{operation}.xlsx")


def generate(write, folder, count):
    with get_context("spawn").Pool() as pool:
        made = pool.starmap(write, [(folder, number) for number in range(count)])
    time.sleep(2.5)  # so that the run does not take them for files still being copied
    return made


def timed(*command):
    """Seconds, and the peak of the resident memory of all its processes together, in MB."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    while True:
        try:
            if process.wait(0.25):
                raise SystemExit(f"{command} failed")
            return time.perf_counter() - started, peak / 1e6
        except psutil.TimeoutExpired:
            try:
                peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
            except psutil.NoSuchProcess:
                continue


def drafts_run(folder):
    return timed(
        sys.executable, "-m", "drafts", "run", "--quiet", "--input", folder / "input", "--output", folder / "output"
    )


def with_bytecode(folder):
    return os.environ | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode"), "PYTHONDONTWRITEBYTECODE": ""}


def timed_python(folder, *arguments):
    """Seconds, and what it printed."""
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=with_bytecode(folder), check=True, capture_output=True
    )
    return time.perf_counter() - started, done.stdout


def change_a_reading(file, count):
    """By 1 cm, up and down in turn."""
    workbook = openpyxl.load_workbook(file)
    row = next(row for row in workbook["Form C"] if str(row[1].value).startswith("Draught forward port"))
    row[2].value = round(float(row[2].value) + (-0.01 if count % 2 else 0.01), 2)
    workbook.save(file)


def change(folder, rounds=9):
    """Each run starts the moment the workbook is saved. Both sides have their bytecode, as after pip install."""
    shutil.copytree(ROOT / "input", folder / "input")
    python = partial(timed_python, folder)
    run, pandas = ("-m", "drafts", "run", "--json"), ("-c", "import pandas")
    python(*run)
    python(*pandas)
    for name in CHANGED:
        file, ours, theirs = folder / "input" / "example" / name, [], []
        for count in range(rounds):
            change_a_reading(file, count)
            seconds, printed = python(*run)
            if json.loads(printed)["computed"] not in (1, [f"example/{name}"]):
                raise SystemExit(f"{name} was not the one workbook computed")
            ours.append(seconds)
            theirs.append(python(*pandas)[0])
        wait, plain = statistics.median(ours), statistics.median(theirs)
        print(f"{name}: {wait:.2f} s; pandas {plain:.2f} s: {wait / plain:.1f}× (must 6, aim 3)", flush=True)


def written_after(path, moment):
    """Seconds from that moment, by time.time(), until the file is seen to be newer."""
    while time.time() < moment + PATIENCE:
        with suppress(OSError):  # its folder is being replaced
            if path.stat().st_mtime > moment:
                return time.time() - moment
        time.sleep(0.01)
    raise SystemExit(f"{path.name} was not written")


def watch(folder, rounds=5):
    """The survey's report comes first; index.html is the last file of the run. Pandas is timed while it is idle."""
    shutil.copytree(ROOT / "input", folder / "input")
    output, pandas = folder / "output", partial(timed_python, folder, "-c", "import pandas")
    timed_python(folder, "-m", "drafts", "run")
    pandas()
    command, started = [sys.executable, "-m", "drafts", "watch", "--quiet"], time.time()
    watcher = subprocess.Popen(command, cwd=folder, env=with_bytecode(folder), stderr=subprocess.DEVNULL)
    try:
        written_after(output / "index.html", started)
        for name in CHANGED:
            report, turns = output / "surveys" / "example" / Path(name).stem / "report.html", []
            for count in range(rounds):
                time.sleep(3)  # a surveyor's pause
                plain, _ = pandas()
                change_a_reading(folder / "input" / "example" / name, count)
                saved = time.time()
                turns.append((written_after(report, saved), written_after(output / "index.html", saved), plain))
            wait, whole, plain = map(statistics.median, zip(*turns, strict=True))
            print(
                f"{name}: the report in {wait:.2f} s (the first time {turns[0][0]:.2f} s), all in {whole:.2f} s; "
                f"pandas {plain:.2f} s: {wait / plain:.1f}× (must 3, aim 1.5)",
                flush=True,
            )
    finally:
        watcher.kill()  # its workers follow it
        watcher.wait()


def large(folder, rounds=3):
    """The two take turns, since a shared machine's speed wanders."""
    cells = generate(write_large, folder / "input", LARGE // 2)
    files = sorted((folder / "input").iterdir())
    print(f"{len(files)} workbooks of {sum(cells) // len(cells):,} cells on average", flush=True)
    runs, ratios = [], []
    for _ in range(rounds):
        shutil.rmtree(folder / "output", ignore_errors=True)
        runs.append(drafts_run(folder)[0])
        started = time.perf_counter()
        for file in files:
            openpyxl.load_workbook(file)
        plain = time.perf_counter() - started
        ratios.append(plain / runs[-1])
        print(f"drafts run {runs[-1]:.1f} s; openpyxl {plain:.1f} s: {ratios[-1]:.2f}×", flush=True)
    ours = statistics.median(runs)
    print(f"the median is {statistics.median(ratios):.2f}× faster (must 3, aim 6)", flush=True)
    if soffice := shutil.which("soffice"):
        convert = [
            soffice,
            f"-env:UserInstallation={(folder / 'profile').as_uri()}",
            "--headless",
            "--convert-to",
            "xlsx",
        ]
        timed(*convert, "--outdir", folder / "saved", files[0])  # it makes its profile on the first start
        office, _ = timed(*convert, "--outdir", folder / "saved", *files)
        print(f"LibreOffice {office:.1f} s: {office / ours:.1f}× faster (must 4, aim 8)", flush=True)


def many(folder):
    each = {}
    for count in (FEW, MANY):
        generate(write_small, folder / str(count) / "input", count // (2 * VOYAGES_A_SHIP))
        first, peak = drafts_run(folder / str(count))
        again, _ = drafts_run(folder / str(count))
        each[count] = first / count
        print(
            f"{count:,} surveys: {first:.0f} s, {peak:.0f} MB at the peak; with nothing new {again:.1f} s", flush=True
        )
    print(f"nothing new against the first run: {again / first:.2%} (must 0.5 %, aim 0.2 %)")
    print(f"time a workbook at {MANY:,} against {FEW:,}: {each[MANY] / each[FEW]:.2f}× (must 1.2, aim 1)")
    print(f"peak memory at {MANY:,}: {peak:.0f} MB (must 1,000, aim 500)")


def computing(path, cargo=None):
    """The median of three, in seconds. A refusal would be quick, so the cargo is checked."""
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        result = drafts.compute(path)
        seconds.append(time.perf_counter() - started)
        if result["cargo_t"] is None or (cargo and abs(result["cargo_t"] - cargo) > 1):
            raise SystemExit(f"{path.name} gave a cargo of {result['cargo_t']}")
    return statistics.median(seconds), {item["code"] for item in result["findings"]}


def forms(folder):
    made = invent(1, language="english", rounding=None, **LARGE_FORM).fill()
    theirs, layouts = folder / "input" / "theirs.xlsx", folder / "input" / "layouts"
    layouts.mkdir(parents=True)
    theirs.write_bytes(made.data)
    rng = random.Random(0)
    voyage = Passage(random_ship(rng), rng, tanks=36, tables=LARGE_TABLES)
    ours = voyage.port("Loading").save(folder / "ours" / "ours.xlsx")
    learning, _ = computing(theirs, made.cargo)
    print(f"a firm's workbook of {len(made.data) / 1000:.0f} kB is learnt in {learning:.1f} s (must 10)", flush=True)
    timed(sys.executable, "-m", "drafts", "learn", theirs, "--output", folder / "theirs-layout.xlsx")
    shutil.move(folder / "theirs-layout.xlsx", layouts)
    mapped, codes = computing(theirs, made.cargo)
    if "layout-unconfirmed" in codes:
        raise SystemExit("the saved map was not used")
    plain, _ = computing(ours)
    size = ours.stat().st_size / 1000
    print(f"by a saved map {mapped:.2f} s; one of ours, of {size:.0f} kB, {plain:.2f} s: {mapped / plain:.1f}× (aim 1)")


def cpu_seconds(work, path):
    """The least of three, and what it gave."""
    seconds = []
    for _ in range(3):
        started = time.process_time()
        result = work(path)
        seconds.append(time.process_time() - started)
    return min(seconds), result


def books(folder, tanks=100):
    workbook = openpyxl.Workbook()
    for number in range(tanks):
        head = [[tank_name(number)], ["Sounding (cm)", *(f"Trim {trim} m" for trim in TRIMS)]]
        for row in (*head, *tank_rows(number, 260), []):
            workbook.active.append(row)
    workbook.save(folder / "book.xlsx")
    (folder / "book.pdf").write_bytes(line_printer_pdf(tanks, pages=3, rows=50))
    plain, _ = cpu_seconds(openpyxl.load_workbook, folder / "book.xlsx")
    print(f"openpyxl opens a book of 26,000 rows in {plain:.2f} s of CPU", flush=True)
    for name, what in (("book.xlsx", "that book"), ("book.pdf", "a PDF of 300 pages")):
        ours, report = cpu_seconds(drafts.check_tables, folder / name)
        if len(report["tables"]) != tanks:
            raise SystemExit(f"{name} gave {len(report['tables'])} tables")
        print(f"{what} is read and audited in {ours:.2f} s: {plain / ours:.1f}× as fast", flush=True)


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}", flush=True)
    for part in (change, watch, large, many, forms, books):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                part(Path(scratch))
