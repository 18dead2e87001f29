"""Lets the figures of a hydrostatic table say which column is which. Headings only propose."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from drafts.model.figure import Floats
from drafts.model.wording.spelling import fold
from drafts.reading.books.hydrostatics import laws
from drafts.reading.books.hydrostatics import thresholds as limit
from drafts.reading.books.hydrostatics.headings import (
    DIMENSIONS,
    FRESH,
    MOULDED,
    SALT,
    WITH_SHELL,
    quantity_of,
    unneeded_name,
)
from drafts.reading.books.hydrostatics.thresholds import SEA_WATER
from drafts.reading.values.units import unit_in

_SIGNED = ("LCB", "TCB", "Deadweight")  # the unneeded quantities that may be negative


@dataclass
class Curves:
    """A sample of the rows for one trim, by rising draught. Columns are counted from the table's left."""

    draughts: Floats
    typed: dict[int, Floats]
    titles: Mapping[int, str]
    by_trim: Floats | None = None  # d(displacement)/d(trim), where there are several trims

    def of(self, column: int, key: str) -> Floats:
        """A column in metres and tonnes, if it is that quantity."""
        return self.typed[column] * (unit_in(self.titles[column], DIMENSIONS[key]) or 1.0)


@dataclass
class Columns:
    """What each column was found to be."""

    used: dict[str, int]
    found: set[str] = field(default_factory=set)  # by their figures, and not by their headings
    unsure: set[str] = field(default_factory=set)  # of those, the ones that no law proves
    rivals: dict[str, int] = field(default_factory=dict)  # where the figures and the headings name different columns
    known: dict[int, tuple[str, bool]] = field(default_factory=dict)  # unneeded: its name, and whether a law ties it
    is_salt: bool = False
    has_shell: bool = False  # the displacement was chosen over a moulded one
    lcf_folds_at: float | None = None  # the draught at which the LCF should change its sign, and does not
    has_lcfs_minus: int | None = None  # the column after the LCF, if it is negative and cannot be
    other_draught: tuple[int, float] | None = None  # a column a keel's thickness from the draught, and how far above


class Identifier:
    """Finds what each column is, from the surest law to the weakest. Each stage uses what the earlier ones found."""

    def __init__(self, curves: Curves, named: Mapping[str, int]) -> None:
        self.curves, self.columns = curves, Columns(dict(named))

    def weights(self) -> Columns:
        """Returns the columns with the displacement and the TPC found. These two prove each other."""
        with np.errstate(all="ignore"):
            if len(self.curves.draughts) > 2:
                self._second_draught()
                self._tpc()
                self._displacement()
                self._shell()
        return self.columns

    def others(self) -> Columns:
        """Returns the columns with the LCF, the MTC and the unneeded ones found too. Call `weights` first."""
        with np.errstate(all="ignore"):
            if "displacement" in self.columns.used and len(self.curves.draughts) > 2:
                mass, tpc = self._used("displacement"), self.tpc()
                self._multiples(mass, tpc)
                self._centres(mass, tpc)
                self._mtc(tpc)
                self._likely_lcf(tpc)
                self._by_size(tpc)
            if "lcf" in self.columns.used:
                self.columns.lcf_folds_at = laws.fold_at_zero(self.curves.draughts, self._used("lcf"))
                self._minus_after_lcf()
        for at in self._spare():
            title = self.curves.titles[at]
            if name := unneeded_name(title) or (title if quantity_of(title) else None):
                self.columns.known[at] = name, False
        return self.columns

    def tpc(self) -> Floats:
        """The TPC as tabulated, or else the slope of the displacement."""
        if "tpc" in self.columns.used:
            return self._used("tpc")
        return np.asarray(np.gradient(self._used("displacement"), self.curves.draughts) / 100)

    def _minus_after_lcf(self) -> None:
        """Notes minuses on a quantity that is never negative. They may trail the LCF, which stands before it."""
        after = self.columns.used["lcf"] + 1
        if after not in self.curves.typed or np.count_nonzero(self.curves.typed[after] < 0) < limit.FEWEST_ROWS:
            return
        if after in self.columns.used.values() or unneeded_name(self.curves.titles[after]) not in (None, *_SIGNED):
            self.columns.has_lcfs_minus = after

    def _used(self, key: str) -> Floats:
        return self.curves.of(self.columns.used[key], key)

    def _spare(self) -> list[int]:
        taken = {*self.columns.used.values(), *self.columns.known}
        return [at for at in self.curves.typed if at not in taken]

    def _unnamed(self, key: str) -> list[int]:
        """The spare columns whose headings propose nothing else."""
        titles = self.curves.titles
        return [at for at in self._spare() if not unneeded_name(titles[at]) and quantity_of(titles[at]) in (None, key)]

    def _take(self, key: str, column: int, *, sure: bool = True) -> None:
        self.columns.used[key] = column
        self.columns.found.add(key)
        if not sure:
            self.columns.unsure.add(key)

    def _name(self, name: str, columns: Iterable[int], *, checked: bool = True) -> None:
        self.columns.known |= dict.fromkeys(columns, (name, checked))

    def _second_draught(self) -> None:
        for at in self._spare():
            apart = self.curves.of(at, "lcf") - self.curves.draughts
            if laws.scatter(apart) < limit.SAME_STEP and laws.within(abs(laws.middle(apart)), limit.KEEL):
                self.columns.other_draught = at, laws.middle(apart)
                self._name("Second draught", [at])

    def _steps(self, mass: int, tpc: Floats) -> float:
        return laws.step_ratio(self.curves.draughts, self.curves.of(mass, "displacement"), tpc)

    def _tpc(self) -> None:
        """Takes as the TPC the column that is the slope of another.

        Of two, it takes the greater, which is for salt water.
        """
        used, curves = self.columns.used, self.curves
        if "tpc" in used:
            return
        masses = [used["displacement"]] if "displacement" in used else self._unnamed("displacement")
        rates = {at: curves.of(at, "tpc") for at in self._unnamed("tpc")}
        fits = [at for at in rates if any(laws.near(self._steps(mass, rates[at]), 1) for mass in masses if mass != at)]
        if fits:
            self._take("tpc", max(fits, key=lambda at: laws.middle(rates[at])))

    def _displacement(self) -> None:
        """Takes as the displacement the greatest column whose slope is the TPC.

        It includes the shell and the light ship.
        """
        used, curves = self.columns.used, self.curves
        if not {"tpc", "area"} & set(used):
            return
        tpc = self._used("tpc") if "tpc" in used else self._used("area") * SEA_WATER / 100
        named = used.get("displacement")
        ratios = {at: self._steps(at, tpc) for at in self._spare()}
        if named is not None and not laws.near(self._steps(named, tpc), 1 / SEA_WATER):
            return
        if any(laws.near(ratio, SEA_WATER) for ratio in ratios.values()):
            return  # the TPC is for fresh water, and the column that fits it may be a volume
        masses = {at: curves.of(at, "displacement") for at in self._unnamed("displacement") if laws.near(ratios[at], 1)}
        fullness = {at: laws.middle(mass / (100 * tpc * curves.draughts)) for at, mass in masses.items()}
        fits = [at for at in masses if laws.within(fullness[at], limit.FULLNESS)]
        if not fits:
            return
        best = max(fits, key=fullness.__getitem__)
        if named is not None and (SALT.search(fold(curves.titles[named])) or FRESH.search(fold(curves.titles[best]))):
            self.columns.rivals["displacement"] = best
            return
        self._take("displacement", best, sure=self._is_whole(best, tpc))

    def _shell(self) -> None:
        """Looks for a displacement that is slightly greater than the one in use, and so includes the shell.

        It is taken if the headings agree. Otherwise it is noted as a rival, for a query.
        """
        used, curves = self.columns.used, self.curves
        if "displacement" not in used or WITH_SHELL.search(title := fold(curves.titles[used["displacement"]])):
            return
        mass = self._used("displacement")
        ratios = {at: laws.proportion(curves.of(at, "displacement"), mass) for at in self._unnamed("displacement")}
        twins = [at for at, ratio in ratios.items() if laws.within(ratio, limit.SHELL)]
        if not twins:
            return
        whole = max(twins, key=ratios.__getitem__)
        if MOULDED.search(title) or WITH_SHELL.search(fold(curves.titles[whole])):
            self._take("displacement", whole)
            self.columns.has_shell = True
        else:
            self.columns.rivals["displacement"] = whole

    def _is_whole(self, column: int, tpc: Floats) -> bool:
        """Whether it is no deadweight: it has a volume beside it, a deadweight below it, or the shape of a hull."""
        mass = self.curves.of(column, "displacement")
        others = [self.curves.of(at, "displacement") for at in self.curves.typed if at != column]
        return laws.starts_at_the_keel(self.curves.draughts, mass, tpc) or any(
            laws.near(laws.proportion(mass, other), SEA_WATER) or _light_ship(mass, other) > 0 for other in others
        )

    def _multiples(self, mass: Floats, tpc: Floats) -> None:
        """Names the columns that follow from the displacement or the TPC, such as the volume or the deadweight."""
        for at in self._spare():
            other = self.curves.of(at, "displacement")
            ratio, light_ship = laws.proportion(mass, other), _light_ship(mass, other)
            rate = laws.proportion(tpc, self.curves.of(at, "area"))
            if laws.near(ratio, SEA_WATER):
                self.columns.is_salt = True
                self._name("Volume, or displacement in fresh water", [at])
            elif laws.near(ratio, 1) or laws.near(ratio, 1 / SEA_WATER):
                self._name("Second displacement", [at])
            elif light_ship > 0:
                self._name("Deadweight", [at])
            elif light_ship < 0:
                self.columns.rivals["displacement"] = at
            elif any(laws.near(100 * rate, density) for density in (1, SEA_WATER)):
                self._name("Waterplane area", [at])
            elif laws.near(rate, SEA_WATER):
                self._name("TPC in fresh water", [at])

    def _centres(self, mass: Floats, tpc: Floats) -> None:
        """Finds the KB, the LCB and the LCF.

        The KB is the running mean of the draught, and the LCB that of the LCF. The change of displacement with trim
        also shows the LCF.
        """
        curves, named = self.curves, self.columns.used.get("lcf")
        lengths = {at: curves.of(at, "lcf") for at in self._spare()}
        heights = [at for at in lengths if laws.is_running_mean(lengths[at], curves.draughts, mass)]
        self._name("KB", heights)
        lengths = {at: curves.of(at, "lcf") for at in [*self._spare(), *([] if named is None else [named])]}
        pairs = _pairs_of_centres(lengths, mass, tpc)
        by_trim = [at for at in lengths if curves.by_trim is not None and laws.tie(lengths[at], curves.by_trim, tpc)]
        shown = [lcf for _, lcf in pairs if lcf in by_trim] or [lcf for _, lcf in pairs] or by_trim
        if shown:
            self._settle_lcf(lengths, shown, named)
        spare = self._spare()
        self._name("LCB", [lcb for lcb, _ in pairs if lcb in spare])
        self._name("Second LCF", [at for at in shown if at in spare])
        if heights:
            self._metacentre(curves.of(heights[0], "lcf"), mass, tpc)

    def _settle_lcf(self, lengths: Mapping[int, Floats], shown: list[int], named: int | None) -> None:
        """Takes the LCF that the figures show, or notes it as a rival if another column is headed as the LCF.

        `shown` has the columns that the figures show to be the LCF; `named` is the one that is headed so.
        """
        if named is None:
            is_clear = not unneeded_name(self.curves.titles[shown[0]]) and all(
                _same_curve(lengths[shown[0]], lengths[at]) for at in shown
            )
            self._take("lcf", shown[0], sure=is_clear)
        elif not any(_same_curve(lengths[named], lengths[at]) for at in shown):
            self.columns.rivals["lcf"] = shown[0]

    def _metacentre(self, kb: Floats, mass: Floats, tpc: Floats) -> None:
        inertias = {at: (self.curves.of(at, "lcf") - kb) * mass for at in self._spare()}
        falling = [at for at in inertias if laws.growth(self.curves.typed[at]) < 0]
        self._name("KM", [at for at in falling if laws.grows_as_inertia(inertias[at], tpc)], checked=False)

    def _mtc(self, tpc: Floats) -> None:
        if "mtc" not in self.columns.used:
            fits = [at for at in self._unnamed("mtc") if laws.is_mtc(self.curves.of(at, "mtc"), tpc)]
            if len(fits) == 1:
                has_unit = bool(unit_in(self.curves.titles[fits[0]], "mtc"))
                self._take("mtc", fits[0], sure=has_unit or laws.growth(tpc) > limit.TELLING_GROWTH)

    def _likely_lcf(self, tpc: Floats) -> None:
        """Takes, as an unproved LCF, the only column that lies beside the LCB or at half her length."""
        if "lcf" in self.columns.used:
            return
        curves, size = self.curves, laws.root_of_area(tpc)
        lcbs = [curves.of(at, "lcf") for at in self._spare() if unneeded_name(curves.titles[at]) == "LCB"]

        def is_placed(values: Floats) -> bool:
            if lcbs:
                return any(laws.bound(values - lcb) < limit.BESIDE_LCB * size for lcb in lcbs)
            is_steady = laws.scatter(values) < limit.BESIDE_LCB * size
            return is_steady and laws.within(2 * laws.middle(values) / size, limit.LENGTH)

        fits = [at for at in self._unnamed("lcf") if is_placed(curves.of(at, "lcf"))]
        if len(fits) == 1:
            self._take("lcf", fits[0], sure=False)

    def _by_size(self, tpc: Floats) -> None:
        """Names coefficients and the wetted surface by their size. That proves little, so LCF and MTC must be known."""
        for at in self._spare() if {"lcf", "mtc"} <= set(self.columns.used) else ():
            values = self.curves.typed[at]
            if all(laws.within(end, limit.COEFFICIENT) for end in laws.ends(values)):
                self._name("Coefficient", [at], checked=False)
            elif laws.within(laws.middle(values / tpc) * SEA_WATER / 100, limit.WETTED) and laws.growth(values) > 0:
                self._name("WSA", [at], checked=False)


def _light_ship(mass: Floats, other: Floats) -> float:
    """The constant by which a mass is above another column, if it is as large as a light ship; otherwise 0."""
    apart = laws.excess(mass, other)
    return apart if abs(apart) > limit.LIGHT_SHIP * laws.ends(mass)[1] else 0.0


def _same_curve(one: Floats, other: Floats) -> bool:
    """Whether two columns differ only in their origin and sign."""
    return min(laws.scatter(one - other), laws.scatter(one + other)) < limit.STEADY


def _pairs_of_centres(lengths: Mapping[int, Floats], mass: Floats, tpc: Floats) -> list[tuple[int, int]]:
    """Each two columns that can be an LCB and its LCF."""
    reach = limit.BESIDE_LCB * laws.root_of_area(tpc)
    return [
        (lcb, lcf)
        for lcb in lengths
        for lcf in lengths
        if lcb != lcf and abs(laws.middle(lengths[lcb] - lengths[lcf])) < reach
        if laws.is_running_mean(lengths[lcb], lengths[lcf], mass)
    ]
