"""The geometry of the two drawings. Their templates only put it on paper."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from drafts.model.statement import SurveyResult
from drafts.model.wording.text import Text, phrase
from drafts.reconcile.bridge import Item

STERN, BOW, WATERLINE, DEPTH = 34.0, 286.0, 56.0, 40.0
TRIM_STRETCH, BEND = 1.6, 4.0  # to the eye, a true trim or sag is nothing
CHART_RIGHT, BAR_STEP = 545.0, 17.0


def ship_drawing(result: SurveyResult, deepest: float) -> dict[str, Any]:
    """The hull in level water, stern to the left."""
    forward, midship, after, trim, sag = (
        result.lines[key].value for key in ("draught_fp", "draught_midship", "draught_ap", "trim", "sag")
    )
    scale, bend = DEPTH / (1.4 * deepest), max(-BEND, min(BEND, sag * 40))

    def point(along: float, height: float) -> str:
        """A point of the hull in the drawing.

        `along` runs from 0 at the AP to 1 at the FP; `height` is above the keel.
        """
        keel = WATERLINE + scale * (midship + TRIM_STRETCH * trim * (0.5 - along)) - bend * (2 * along - 1) ** 2
        return f"{STERN + along * (BOW - STERN):.1f},{keel - height:.1f}"

    def outline(*corners: tuple[float, float]) -> str:
        return " ".join(point(*corner) for corner in corners)

    def house(start: float, end: float, height: float) -> str:
        return outline((start, DEPTH), (start, DEPTH + height), (end, DEPTH + height), (end, DEPTH))

    deck = [(step / 10, DEPTH) for step in range(10)]
    keel = [(step / 10, 0.0) for step in range(9, 0, -1)]
    bow = [
        (0.94, DEPTH),
        (0.945, DEPTH + 4),
        (1.025, DEPTH + 4),
        (1.0, 20),
        (1.0, 14),
        (1.018, 9),
        (1.012, 3),
        (0.98, 0),
    ]
    bending = "sag" if sag > 0 else "hog" if sag < 0 else "straight"
    stern = [(0.04, 0), (0.035, 12), (-0.02, 24), (-0.025, DEPTH)]
    return {
        "hull": outline(*deck, *bow, *keel, *stern),
        "houses": [
            house(0.05, 0.13, 15),
            house(0.015, 0.04, 11),
            *(house(0.18 + 0.11 * n, 0.26 + 0.11 * n, 2.5) for n in range(7)),
        ],
        "waterline": WATERLINE,
        "marks": [
            (STERN, phrase("at_ap"), after),
            ((STERN + BOW) / 2, phrase("at_midship"), midship),
            (BOW, phrase("at_fp"), forward),
        ],
        "caption": phrase(
            "drawing_caption",
            survey=result.stage.label,
            trim=phrase("by_stern" if trim > 0 else "by_head" if trim < 0 else "even_keel", metres=abs(trim)),
            bend=phrase("midship_not_read" if result.by_corners else bending, centimetres=abs(sag) * 100),
        ),
    }


def waterfall(items: Sequence[Item], limit: float, left: float) -> dict[str, Any]:
    """The bridge's chart. The labels have the room to the `left`."""
    return stepped_bars([(item.label, item.tonnes) for item in items if item.kilograms], limit, left)


def stepped_bars(changes: Sequence[tuple[Text, float]], limit: float, left: float) -> dict[str, Any]:
    """The bars of a waterfall chart.

    Each bar starts where the one before it ended. The last is their sum, against the limit.
    """
    steps, running = [], 0.0
    for label, tonnes in changes:
        steps.append((label, running, running + tonnes, "gain" if tonnes > 0 else "loss"))
        running += tonnes
    steps.append((phrase("cargo_difference"), 0.0, running, "total"))
    reach = [-limit, limit, *(end for _, _, end, _ in steps)]

    def across(tonnes: float) -> float:
        return round(left + (CHART_RIGHT - left) * (tonnes - min(reach)) / (max(reach) - min(reach) or 1), 1)

    bars = [
        {
            "label": label,
            "kind": kind,
            "tonnes": end - start,
            "x": min(across(start), across(end)),
            "width": max(round(abs(across(end) - across(start)), 1), 0.8),
            "end": across(end),
            "y": 6 + BAR_STEP * index,
        }
        for index, (label, start, end, kind) in enumerate(steps)
    ]
    band = across(-limit), round(across(limit) - across(-limit), 1)
    return {"bars": bars, "zero": across(0), "band": band, "height": 28 + BAR_STEP * len(bars), "limit": limit}
