"""What a sound survey looks like. The search for slips and the diagnosis of a voyage both take their numbers here.

"Measured" means taken from the draughts of real surveys (Hicham1970/dsApp002 on GitHub; 222 surveys, mostly of
coasters, of which we hold 112). "Judged" means our own judgement: what real figures stand beside it were not fitted.

A range is the least and the most that is usual, and then the scatter beyond them. Odds are against the usual case.
A cost is minus the logarithm of such odds: 3 is one in 20, and 6 is one in 400.
"""

from __future__ import annotations

# Every scatter is the scale of Student's distribution, with one of these degrees of freedom.
HEAVY_TAIL, USUAL_TAIL, LIGHT_TAIL = 2, 3, 4  # judged

# The list, and how the two sides are read
SMALL_LIST, LARGE_LIST = 0.0005, 0.0016  # judged; of LBP, between the midship readings (median of the 112: 0.0006)
SMALL_LIST_ODDS, LARGE_LIST_ODDS = 0.8, 0.12  # judged
LIST_AT_THE_ENDS, LEAST_LIST_AT_THE_ENDS = 0.42, 0.2  # judged; of the list amidships; the least is at the broader end
END_SCATTER, END_SCATTER_BY_LIST = 0.014, 0.16  # judged; m between an end's sides, and of the list amidships
END_AT_ODDS = 0.055  # judged; m: two sides differ by no more, beyond what the list gives
ENDS_LEVEL = 0.025  # judged; m: ends that differ by less show no list
ENDS_COPIED = 0.45  # judged; of surveys: each end is read on one side only (plain to see in 42 % of the 222)
ONE_END_COPIED = 0.02  # judged; odds
COPIED_WIDTH = 0.004  # judged; m: the scatter that stands for two equal readings, to compare them with two that differ
READ_ALL_ROUND_COST = 4.0  # judged; of six sound readings whose ends were not copied

# Draughts
USUAL_SAG = 1 / 2750  # measured; of LBP: this scatter gives the median hog or sag of the 222, LBP / 3600
LADEN_TRIM = 0.002, 0.003  # judged; of LBP: the usual trim, and its scatter (median of the 112: 0.004)
LIGHT_TRIM = 0.011, 0.006  # judged; likewise (0.012)
QUARTER_MEAN_SCATTER = 0.55  # judged; cm, from six readings good to 1 cm
READING_DOUBT = 0.02  # judged; m: the other five readings place the sixth no better than this
DEPTH_LADEN = 0, 1.02, 0.012  # judged; range, of her summer draught

# Marks
USUAL_MARKS = {"forward": (-0.01, 0.035), "midship": (-0.01, 0.01), "after": (-0.075, 0.015)}  # judged; of LBP
MARKS_SCATTER = 0.008  # judged; of LBP, beyond those
MARKS_FAR_INBOARD_COST = 1.8  # judged; too little for a query, unless other evidence joins it
MARKS_MOVED_COST = 6.0  # judged; of the same marks at another distance in the next survey
MARKS_APART = 0.05  # judged; m: two ports place the same marks within this

# Water, in t/m³
HARBOUR_WATER = 0.997, 1.029, 0.0016  # judged; range
DENSITY_SCATTER = 0.0004  # judged; of one survey's density
DENSITY_DOUBT = 0.0005  # judged; a hydrometer's error
WATER_DRIFT = 0.0012  # judged; between a port's two surveys, where there is no tide
TIDE = 0.006  # judged; the most that the water at a river berth changes between two surveys
TIDAL_BERTHS = 0.06  # judged; their odds against berths with no tide
SHIFTED_TO_FRESH_WATER = 0.05  # judged; odds, between two surveys
TANK_WATER_SCATTER = 0.002  # judged; among her ballast tanks

# Her book, and the hull's proportions
BOOK_DENSITY_COSTS, ODD_BOOK_DENSITY_COST = {1.025: 0.0, 1.0: 3.0}, 10.0  # judged; by the tables' density
BOOK_CHANGED_COST = 12.0  # judged; of another tables' density in the next survey
WATERPLANE = 0.72, 0.99, 0.025  # judged; range of 100 TPC / (LBP × breadth)
MTC_PER_TPC = 0.05, 0.082, 0.004  # judged; range of MTC / (TPC × LBP)
FULLNESS = 0.8, 0.99, 0.025  # judged; range of displacement / (100 TPC × draught)
MTC_RISE = 0.003, 0.08, 0.015  # judged; range, of MTC in a metre of draught
TPC_RISE = 0, 0.035, 0.005  # judged; range, of TPC in a metre of draught
USUAL_LCF = -0.045, 0.04, 0.008  # judged; range, of LBP aft of midship
STEP_TONNES, STEP_SCATTER = 5, 0.002  # judged; t, and of the step: two displacements against their mean TPC
STEP_SCATTER_BY_TPC = 0.05  # judged; more of the step, times the share by which the two TPCs differ

# Ballast
LADEN = 1.5  # judged; of the light ship: with a greater net displacement she is laden
LADEN_BALLAST = 0.015  # judged; of her displacement (five real ships: 0.002 to 0.052)
FULL_CARGO = 0.9  # judged; of her summer draught: any deeper, she has no part cargo
PART_CARGO_ODDS, PART_CARGO_BALLAST = 0.012, (0, 0.12, 0.03)  # judged; odds, and range, of her displacement
BALLAST_SCATTER = 0.001  # judged; of its weight
BALLAST_PLANS_DIFFER = 0.25  # judged; the share by which a tank may differ between a voyage's two light conditions
MUCH_BALLAST = 0.05  # judged; of the greater net displacement
MUCH_UNCHANGED_COST, LITTLE_UNCHANGED_COST = 6.0, 2.0  # judged; of the very same ballast in the next survey

# Soundings
RESIDUE, RESIDUE_SCATTER = 0.3, 0.15  # judged; m: the most in an emptied tank, and the scatter
KEPT_FOR_TRIM, ONE_SIDE_KEPT = 0.03, 0.004  # judged; odds of any one greater sounding: a peak or a pair; one of a pair
TANKS_SCATTER, UNLIKE_THE_TANKS = 0.1, 0.03  # judged; of the median sounding in ballast; odds of any other
TWINS_APART, TWINS_SCATTER = 0.05, 0.06  # judged; m between port and starboard, and of the lesser sounding
UNLIKE_ITS_TWIN = 0.003  # judged; odds of any other
TRIM_THAT_SHOWS = 0.5  # judged; m: so much change of trim changes a slack tank's sounding
SAME_SOUNDING_COST = 6.0  # judged; of one that stays the same in spite of it

# Stores
STORES_USED = 0.008  # judged; of a store, between two surveys
STORE_TONNES, STORE_SCATTER = 2, 0.012  # judged; t, and of the store: the scatter of that
UNTYPED_DELIVERY, DELIVERY_TONNES = 0.002, 100  # judged; odds; its scatter is this and what she had aboard

# The constant and the cargo
USUAL_CONSTANT, CONSTANTS_DIFFER = 0.028, 0.011  # judged; of the light ship (six real ships: 0.017 to 0.041)
CONSTANT_IMMERSION, CONSTANT_SCATTER = 0.8, 0.003  # judged; cm, and of the light ship: a light survey's error
CONSTANT_DRIFT = 0.4  # judged; cm of immersion, between voyages
EARLIER_CONSTANTS_SCATTER = 1.3  # judged; times a light survey's error, since they have their errors too
DECLARED_TONNES, DECLARED_SCATTER = 15, 0.1  # judged; t, and of itself: how stale a declared constant is
UNTYPED_CARGO, LEAST_UNTYPED_CARGO = 0.0005, 0.3  # judged; odds that it is in the constant; of the light ship
CARGO_IMMERSION = 1.0  # judged; cm: the error of a cargo by two surveys
SHORE_SCATTER = 0.003  # judged; of the cargo: a shore weight's own error


def is_beyond_tide(one: float, other: float) -> bool:
    """Whether a port's two densities differ by more than a tide and a hydrometer's error explain.

    >>> [is_beyond_tide(1.018, other) for other in (1.024, 1.0245, 1.025, 1.011)]
    [False, False, True, True]
    """
    return round(abs(one - other) - TIDE - DENSITY_DOUBT, 6) > 0
