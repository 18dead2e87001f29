"""Works a workbook's own formulas, with formualizer. It runs no macro and follows no link."""

from __future__ import annotations

from typing import Any

from drafts.reading.formats.spreadsheets.part_names import with_usual_names


def calculator_for(data: bytes, seconds: float = 10.0) -> Any:
    """`seconds` is the most that one evaluation may take. Its panics are no Exception."""
    import formualizer  # slow to import, and few workbooks need it

    options = formualizer.EvaluationConfig()
    options.enable_parallel, options.max_eval_time_ms = False, int(1000 * seconds)
    config = formualizer.WorkbookConfig(eval_config=options, enable_changelog=False)
    return formualizer.Workbook.from_bytes(with_usual_names(data), config=config)
