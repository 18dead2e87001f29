"""The choices of method that a preset makes together. One that is typed on the Method sheet outranks the preset's."""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Choices:
    """The defaults are the Code's, with which GOST agrees."""

    rounds: bool = True  # every line, as it is printed
    list_correction: bool = False
    list_from_the_ends: bool = False  # each side's draught is the mean of its ends, and not its midship reading
    density_on_the_table: bool = False  # the density correction is taken on line 161 alone
    mtc_about_the_mean: bool = False  # of forward and aft, and not about the quarter mean
    midship_marks_ignored_within: float | None = None  # m from midship
    sag_corrected_again: bool = False
    density_by_the_sea: bool = False  # where none was measured
    unlettered_lcf: str | None = None  # how a typed LCF is measured where nothing says


PRESETS = {
    "unece": Choices(),
    "onmu": Choices(
        list_correction=True,
        list_from_the_ends=True,
        density_on_the_table=True,
        mtc_about_the_mean=True,
        midship_marks_ignored_within=0.5,
        sag_corrected_again=True,
        density_by_the_sea=True,
        unlettered_lcf="forward",
    ),
}


def choices_of(choice: Callable[[str], str], typed: Container[str]) -> Choices:
    """The choices of method that the settings make. `choice` gives a setting's answer by its key."""
    choices = replace(PRESETS[choice("preset")], rounds=choice("rounding") == "printed")
    if "list_method" in typed:
        choices = replace(choices, list_correction=choice("list_method") == "yes")
    if "density_method" in typed:
        choices = replace(choices, density_on_the_table=choice("density_method") == "table")
    return choices
