"""Makes a working folder. Nothing that is already there is overwritten."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from drafts.model.version import SETTINGS
from drafts.writing.workbooks.blank import settings_form, vessel_form
from drafts.writing.workbooks.live.live_form import live_form


def launchers(python: str) -> dict[str, bytes]:
    """The scripts that start a run, by their names.

    They name the Python that has drafts in it, so no one needs a terminal or a PATH.
    A Python that cannot start drafts exits with 1, like a run that rejects a workbook. So it is tried first.
    """
    drafts = f'"{python.replace("%", "%%")}" -m drafts'
    windows = [
        "@echo off",
        "chcp 65001 >nul",
        'pushd "%~dp0" || goto failed',
        "set status=2",
        f"{drafts} --version >nul",
        'if not "%errorlevel%"=="0" goto leave',
        f"{drafts} run",
        "set status=%errorlevel%",
        ":leave",
        "popd",  # frees the drive letter that pushd takes on a share
        'if not "%status%"=="0" if not "%status%"=="1" goto failed',
        'start "" "%~dp0output\\index.html"',
        "exit /b %status%",
        ":failed",
        "pause",
        "exit /b 2",
    ]
    mac = [
        "#!/bin/sh",
        'cd "$(dirname "$0")" || exit 2',
        f"if {shlex.quote(python)} -m drafts --version >/dev/null; then {shlex.quote(python)} -m drafts run",
        "else (exit 2); fi",
        'if [ $? -ge 2 ]; then echo "Press Return to close."; read -r _; exit 2; fi',
        'if [ "$(uname)" = Darwin ]; then open output/index.html; else xdg-open output/index.html; fi',
    ]
    return {
        "Run on Windows.bat": "\r\n".join([*windows, ""]).encode(),
        "Run on Mac.command": "\n".join([*mac, ""]).encode(),
    }


def make_working_folder(folder: Path, languages: Sequence[str], inputs: Mapping[str, bytes]) -> list[Path]:
    """The files that were written."""
    files = {
        SETTINGS: settings_form(languages),
        "blank survey.xlsx": live_form(languages),
        "blank vessel.xlsx": vessel_form(languages),
        **launchers(sys.executable),
        **{f"input/{source}": content for source, content in inputs.items()},
    }
    for name in ("input/vessels", "input/layouts", "input/reported", "output"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    written = []
    for path, content in ((folder / name, content) for name, content in files.items()):
        if not path.exists():
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
            if path.suffix == ".command":
                path.chmod(0o755)
            written.append(path)
    return written
