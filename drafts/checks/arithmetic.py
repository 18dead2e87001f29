"""The ordinary ways of working a survey wrongly, each as the formulas that it would change."""

from __future__ import annotations

from drafts.checks.what_if import Reworked
from drafts.method.ledger import Page
from drafts.model.figure import Figure, apply, as_figure, round_half_away
from drafts.model.lines import ENDS

_CORRECTIONS = tuple(f"{end}_correction" for end in ENDS)


def _reversed(*keys: str) -> tuple[Reworked, ...]:
    return tuple(Reworked(key, lambda page, figure: -figure) for key in keys)


def _left_out(*keys: str) -> tuple[Reworked, ...]:
    return tuple(Reworked(key, lambda page, figure: 0 * figure) for key in keys)


def _over_lbp(page: Page, correction: Figure) -> Figure:
    return correction * page["lbm"] / page.ledger.ship.need("lbp")


def _nearest_row(figure: Figure) -> Figure:
    """A look-up with its share of the step between two rows taken as none, or as all."""
    if figure.key == "table_share":
        return as_figure(round(figure.value)) if figure.known else figure
    if figure.op in ("lookup", "require"):
        return _nearest_row(figure.args[0 if figure.op == "lookup" else 1])
    return apply(figure.op, *map(_nearest_row, figure.args)) if figure.op in ("+", "-", "*", "/", "neg") else figure


# By the key of its wording, the likeliest first.
MISTAKES: dict[str, tuple[Reworked, ...]] = {
    "first_trim_sign": _reversed("first_trim"),
    "no_second_trim": _left_out("second_trim"),
    "second_trim_sign": _reversed("second_trim"),
    "lbp_for_lbm": tuple(Reworked(key, _over_lbp) for key in _CORRECTIONS),
    **{f"{key}_sign": _reversed(key) for key in _CORRECTIONS},
    "mark_signs": _reversed(*_CORRECTIONS),
    "no_mark_corrections": _left_out(*_CORRECTIONS),
    "centimetres": (Reworked("quarter_mean", lambda page, figure: as_figure(round_half_away(figure.value, 2))),),
    "nearest_row": tuple(
        Reworked(key, lambda page, figure: _nearest_row(figure), looks_inside=True)
        for key in ("table_displacement", "tpc", "lcf", "mtc_plus", "mtc_minus")
    ),
    "mean_of_means": (Reworked("quarter_mean", lambda page, figure: page["mean_of_means"]),),
    "fore_aft_mean": (Reworked("quarter_mean", lambda page, figure: page["fore_aft_mean"]),),
    "density_correction_sign": _reversed("density_correction"),
    "no_density_correction": _left_out("density_correction"),
    "no_list_correction": _left_out("list_correction"),
}
