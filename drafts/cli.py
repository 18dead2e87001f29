"""The commands. They only call the library, and import it late so that --help is instant."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

import click

import drafts
from drafts.model.errors import DraftsError
from drafts.model.version import POLL, TIMEOUT, VERSION

DONE, REJECTED, COULD_NOT_RUN = 0, 1, 2
Command = TypeVar("Command", bound=Callable[..., Any])
Shown = TypeVar("Shown")
PATH = click.Path(path_type=Path)
LANGUAGE = click.Choice(["en", "ru", "uk", "en-ru", "en-uk"])

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
input_option = click.option(
    "--input", "input_folder", type=PATH, default="input", show_default=True, help="The folder of workbooks."
)
vessels_option = click.option(
    "--vessels", type=PATH, help="The folder of vessel workbooks, if it is not above the file."
)


def folder_options(command: Command) -> Command:
    for option in (
        click.option("--marked", is_flag=True, help="Write a marked copy of every workbook: it shows what was read."),
        click.option("--quiet", is_flag=True, help="Print nothing unless something needs attention."),
        click.option(
            "--timeout", type=click.FloatRange(1), default=TIMEOUT, show_default=True, help="Seconds for one workbook."
        ),
        click.option("--settings", type=PATH, help="The settings workbook.  [default: settings.xlsx beside the input]"),
        click.option("--jobs", type=click.IntRange(1), help="How many workbooks at once.  [default: one a core]"),
        click.option("--output", type=PATH, default="output", show_default=True, help="Where the results go."),
        input_option,
    ):
        command = option(command)
    return command


def _prepare_streams() -> None:
    """Makes stdout and stderr able to take any text.

    With no console there are none; and Windows would write a file or a pipe in its local code page.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8", errors="replace"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")


def _language_of_run(input_folder: Path, settings: Path | None) -> str:
    from drafts.batch.intake.firm_settings import settings_beside
    from drafts.model.findings import RefusalError
    from drafts.reading.settings import read_firm

    try:
        return read_firm(settings or settings_beside(input_folder)).language
    except (RefusalError, OSError):  # the run itself tells of it
        return "en"


def _language_of_file(file: Path, as_json: bool) -> str:
    """The firm's language; but JSON is the same for every firm."""
    from drafts.api.single import firm_of

    return "en" if as_json else firm_of(file).language


def _show(record: Shown, show: Callable[[Shown, str], None], as_json: bool, language: str) -> None:
    from drafts import terminal

    if as_json:
        terminal.show_json(record)
    else:
        show(record, language)


class Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        _prepare_streams()
        return super().main(*arguments, **options)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except DraftsError as error:
            click.echo(str(error), err=True)
        except KeyboardInterrupt:
            click.echo("Stopped. The next run finishes the job.", err=True)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            click.echo(f"The program failed ({type(error).__name__}: {error}). Report it with the workbook.", err=True)
        ctx.exit(COULD_NOT_RUN)
        return None


@click.group(cls=Commands)
@click.version_option(VERSION, prog_name="drafts")
def main() -> None:
    """Draught surveys from Excel workbooks.

    Exit status: 0 done, 1 a workbook was rejected, 2 could not run.
    """
    # There is a process for each core already; a pool of threads in each would only take memory.
    for name in ("OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"):
        os.environ.setdefault(name, "1")


@main.command()
@folder_options
@click.option("--force", is_flag=True, help="Recompute everything, changed or not.")
@click.option("--fail-on-suspicious", is_flag=True, help="Exit with 1 if a voyage is suspicious.")
@json_option
def run(input_folder: Path, output: Path, quiet: bool, fail_on_suspicious: bool, as_json: bool, **options: Any) -> None:
    """Compute every workbook that has changed, then reconcile the voyages.

    Example: drafts run --input S:/surveys/input --output S:/surveys/output
    """
    language = cache(lambda: _language_of_run(input_folder, options["settings"]))
    with ExitStack() as shown:  # the terminal's library is imported only once the workers are starting
        bar = cache(lambda: shown.enter_context(import_module("drafts.terminal").progress_bar(quiet, language())))
        outcome = drafts.run(input_folder, output, progress=lambda *state: bar()(*state), **options)
    from drafts import terminal

    terminal.show_outcome(outcome, output, as_json=as_json, quiet=quiet, language=language())
    sys.exit(REJECTED if outcome.rejected or (fail_on_suspicious and outcome.suspicious) else DONE)


@main.command()
@folder_options
@click.option("--poll", type=click.FloatRange(0.1), default=POLL, show_default=True, help="Seconds between looks.")
def watch(input_folder: Path, output: Path, quiet: bool, **options: Any) -> None:
    """Run whenever something is dropped, until Ctrl+C."""
    from drafts import terminal

    language = partial(_language_of_run, input_folder, options["settings"])  # it may change between runs
    if not quiet:
        click.echo(terminal.words("watching", language(), folder=input_folder), err=True)
    try:
        drafts.watch(
            input_folder,
            output,
            on_run=lambda outcome: terminal.show_outcome(
                outcome, output, as_json=False, quiet=quiet, language=language()
            ),
            on_trouble=lambda message: click.echo(message, err=True),
            **options,
        )
    except KeyboardInterrupt:
        sys.exit(DONE)


@main.command()
@click.argument("file", type=PATH)
@vessels_option
@click.option("--marked", type=PATH, help="Write an .xlsx copy whose colours show what was read.")
@json_option
def compute(file: Path, vessels: Path | None, marked: Path | None, as_json: bool) -> None:
    """Print one workbook's result. Writes nothing but the copy that you ask for.

    Example: drafts compute input/example/tern-v01-load.xlsx
    """
    from drafts import terminal

    language = _language_of_file(file, as_json)
    result = drafts.compute(file, vessels=vessels, marked=marked, language=language)
    _show(result, terminal.show_result, as_json, language)
    if marked and not as_json:
        written = result["marked_file"]
        click.echo(terminal.words("marked_copy" if written else "no_marked_copy", language, file=written))
    sys.exit(REJECTED if result["status"] == "rejected" else DONE)


@main.command()
@click.argument("load", type=PATH)
@click.argument("discharge", type=PATH)
@vessels_option
@json_option
def reconcile(load: Path, discharge: Path, vessels: Path | None, as_json: bool) -> None:
    """Compare a load port's workbook with a discharge port's. Writes nothing.

    Example: drafts reconcile input/example/tern-v02-load.xlsx input/example/tern-v02-discharge.xlsx
    """
    from drafts import terminal

    language = _language_of_file(load, as_json)
    try:
        voyage = drafts.compare(load, discharge, vessels=vessels, language=language)
    except drafts.RejectedError as error:
        terminal.show_rejected(error.results, as_json, language)
        sys.exit(REJECTED)
    _show(voyage, terminal.show_voyage, as_json, language)


@main.command()
@click.argument("file", type=PATH)
@click.option("--output", type=PATH, help="A folder or an .xlsx file for the map.  [default: here]")
@vessels_option
@json_option
def learn(file: Path, output: Path | None, vessels: Path | None, as_json: bool) -> None:
    """Propose a map for a workbook in your own form, and print how far it is proved.

    Example: drafts learn "our survey.xlsx"
    """
    from drafts import terminal

    language = _language_of_file(file, as_json)
    result = drafts.learn(file, output, vessels=vessels, language=language)
    _show(result, terminal.show_learnt, as_json, language)
    sys.exit(REJECTED if result["status"] == "rejected" else DONE)


@main.command("check-tables")
@click.argument("file", type=PATH)
@click.option("--curves", type=PATH, help="Write an .html page of curves, with the doubted points marked.")
@click.option("--workbook", type=PATH, help="Write the tables as a clean vessel workbook in our layout.")
@json_option
def check_tables(file: Path, curves: Path | None, workbook: Path | None, as_json: bool) -> None:
    """Audit the tables in a workbook, or a CSV, text, PDF or Word file.

    Example: drafts check-tables input/vessels/example-tern.xlsx
    """
    from drafts import terminal

    language = _language_of_file(file, as_json)
    report = drafts.check_tables(file, curves=curves, workbook=workbook, language=language)
    _show(report, terminal.show_tables, as_json, language)
    sys.exit(REJECTED if report["status"] == "rejected" else DONE)


@main.command()
@click.argument("file", type=PATH)
@click.option("--output", type=PATH, default=".", help="Where the sheets go.  [default: here]")
@vessels_option
def observations(file: Path, output: Path, vessels: Path | None) -> None:
    """Write the readings of each survey for signing, before anything is computed."""
    from drafts import terminal

    try:
        click.echo("\n".join(map(str, drafts.observations(file, output, vessels=vessels))))
    except drafts.RejectedError as error:
        terminal.show_rejected(error.results, as_json=False)
        sys.exit(REJECTED)


@main.command()
@click.argument("file", type=PATH)
@click.option("--language", type=LANGUAGE, help="[default: as in the settings]")
@click.option("--ship", help="Fill in her particulars and tanks: her name or IMO number, as in input/vessels.")
@click.option("--full", is_flag=True, help="Write the full Forms A to E, which have no formulas.")
@click.option("--barge", is_flag=True, help="Write the form for a barge: four corners and a scale.")
@click.option("--reported", is_flag=True, help="Write the one-page form for another party's totals.")
@input_option
def new(
    file: Path, language: str | None, ship: str | None, full: bool, barge: bool, reported: bool, input_folder: Path
) -> None:
    """Write a blank one-page survey form, which gives the figure as you type.

    Example: drafts new survey.xlsx --ship "Example Tern"
    """
    click.echo(
        drafts.new(file, language=language, ship=ship, input=input_folder, reported=reported, full=full, barge=barge)
    )


@main.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.option("--language", type=LANGUAGE, default="en", show_default=True)
@click.option("--example", is_flag=True, help="Put the example ship's workbooks in the input.")
def init(folder: Path, language: str, example: bool) -> None:
    """Make a working folder, with settings, blank forms and launchers to double-click."""
    for path in drafts.init(folder, language=language, example=example):
        click.echo(path)
    click.echo(f"Put workbooks in {folder / 'input'}, then double-click “Run on Windows” or “Run on Mac”.", err=True)
