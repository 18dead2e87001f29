"""What the rows and columns of a map workbook are called, for its writer and its reader alike."""

from __future__ import annotations

from drafts.model.layout_map import COLUMNS
from drafts.model.lines import line
from drafts.model.survey import Stage
from drafts.model.wording.text import Text, phrase

# The phrases that head the columns which are read back.
HEADINGS = ("map_survey", "map_line", "map_on_sheet", "map_cell", "map_how", "map_draughts")
LANDMARK_HEADINGS = ("map_on_sheet", "map_cell", "map_words")
QUESTION_HEADINGS = (*HEADINGS[:4], "map_departure", "map_theirs", "map_ours", "map_answer")


def line_name(key: str) -> Text:
    return phrase("map_rows", column=phrase(f"table_{COLUMNS[key]}")) if key in COLUMNS else line(key).label


def survey_name(stage: Stage | None) -> Text:
    return phrase("all_surveys") if stage is None else stage.label
