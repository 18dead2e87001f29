"""What sets one firm's form apart from another's. A choice listed twice is twice as likely."""

import random

SOMETIMES, EITHER = (False, False, False, True), (False, True)
CHOICES = {
    # The page
    "arrangement": ("side_by_side", "stacked", "sheet_each", "hidden_calculation"),
    "surveys": (2, 2, 2, 3, 4),
    "labels_once": EITHER,  # surveys side by side share one column of labels
    "blocks": ("in_order", "in_order", "weights_first", "shuffled"),
    "ends": ("forward midship after", "forward after midship", "after midship forward"),
    "readings": ("across", "down", "drawing"),
    "starboard_first": SOMETIMES,
    "language": ("english", "english_short", "english_formal", "russian", "spanish", "turkish", "nonsense"),
    "ship_name": ("labelled", "labelled", "sentence", "missing"),
    "ship_sheet": SOMETIMES,
    "dates": EITHER,
    "decoys": EITHER,
    # The formulas
    "mean": ("average", "halved"),
    "quarter_mean": ("one_six_one", "means_of_means"),
    "correction_cells": EITHER,
    "density_correction": ("line", "ratio"),
    "long_formula": SOMETIMES,
    "defined_names": SOMETIMES,
    "guards": (None, None, "iferror", "if"),
    "rounding": (None, None, "three_decimals", "whole_tonnes"),
    "printed_decimals": (1, 2, 3),
    # The draughts
    "marks": ("aft_positive", "forward_positive", "unsigned", "literals", "letters", "selector", "corrections"),
    "midship_marks": ("aft", "forward", "zero"),
    "trim": ("aft_less_forward", "aft_less_forward", "forward_less_aft"),
    "keel": SOMETIMES,
    "even_keel": SOMETIMES,
    "equal_sides": (None, None, "ends", "all"),
    # The hydrostatics
    "hydrostatics": ("vlookup", "index_match", "forecast", "bracketing_rows", "looked_up", "one_row"),
    "table_step": (0.1, 0.1, 0.2, 0.25),
    "table_beside": SOMETIMES,
    "decoy_columns": EITHER,
    "mtc_span": (0.5, 0.5, 0.5, 0.25),
    "lcf": ("aft_positive", "forward_positive", "from_ap", "from_fp"),
    "lcf_header": EITHER,
    "table_density": ("literal", "cell"),
    "density_unit": ("t/m3", "t/m3", "kg/m3"),
    "dock_is_sea": (None, None, None, None, "one", "all"),
    # The weights
    "tanks": (0, 0, 0, 6, 10),
    "tank_sheet": EITHER,
    "tank_tables": (False,),  # a sounding table a tank, which makes a large workbook
    "bunkers": ("apart", "apart", "one_total"),
    "typed_sums": SOMETIMES,
    "others": (None, "blank", "typed"),
    "total": ("sum", "sum", "plus"),
    "cargo": ("abs", "if", "deadweight"),
}
WHOLE_TABLE = ("vlookup", "index_match", "forecast")


def pick_habits(seed, forced):
    """Each habit has dice of its own, so that forcing one leaves the others as they were."""
    if unknown := forced.keys() - CHOICES.keys():
        raise TypeError(f"no such habit: {', '.join(sorted(unknown))}")
    habits = {name: random.Random(f"{seed} {name}").choice(choices) for name, choices in CHOICES.items()} | forced
    for name, value in forced.items():
        if isinstance(value, str) and value not in CHOICES[name]:
            raise ValueError(f"{name} is one of {set(CHOICES[name])}")
    if habits["readings"] == "drawing":  # a ship is drawn with her middle in the middle
        habits["starboard_first"] = False
        habits["ends"] = habits["ends"].replace("after midship", "midship after", habits["ends"].startswith("forward"))
    return habits
