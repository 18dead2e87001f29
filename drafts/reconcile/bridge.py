"""Splits the cargo difference into its parts. They are counted in whole kilograms, so they add up exactly."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from drafts.model.lines import CATEGORIES, GEAR, line
from drafts.model.records.result import Result, SurveyFigure, SurveyRecord
from drafts.model.summary import sequence_of
from drafts.model.wording.names import tanks_named
from drafts.model.wording.text import Text, joined, phrase
from drafts.reconcile.gap import Gap, Port

MOST_ROUNDING = 2000  # kg that lines printed in whole tonnes can leave over


@dataclass
class Item:
    condition: Text
    part: Text
    kilograms: int
    tanks: list[tuple[Text | str, int]] = field(default_factory=list)

    @property
    def label(self) -> Text:
        return joined(self.condition, self.part)

    @property
    def tonnes(self) -> float:
        return self.kilograms / 1000


def kilograms(tonnes: float | None) -> int:
    return round((tonnes or 0.0) * 1000)


def _surveys(result: Result, port: Port) -> Sequence[SurveyRecord | float]:
    """A light survey that was not made is known by its net displacement alone."""
    made = sequence_of(result)
    if not port.assumed:
        return made
    light = port.light + port.other_cargo
    return [light, *made] if port.loading else [*made, light]


def bridge(results: Sequence[Result], gap: Gap) -> list[Item]:
    """The items that add up to the difference in cargo. `results` are the ports in order."""
    if gap.has_tonnage_alone:
        return [Item(phrase("all_surveys"), phrase("bridge_tonnage_alone"), kilograms(gap.cargo))]
    surveys, arrival = list(map(_surveys, results, gap.ports)), gap.arrival
    items = _parts(phrase("loaded"), surveys[arrival][0], surveys[arrival - 1][-1])
    items += _parts(phrase("light"), surveys[0][0], surveys[-1][-1])
    for at in (at for at in range(1, len(results)) if at != arrival):
        ends = {
            name: results[port]["port"] or results[port]["source"] for name, port in (("start", at - 1), ("end", at))
        }
        items += _parts(phrase("leg", **ends), surveys[at][0], surveys[at - 1][-1])
    corrections = [kilograms(result.get("form_cargo_correction_t")) for result in results]
    if by_the_form := sum(corrections[arrival:]) - sum(corrections[:arrival]):
        items.append(Item(phrase("all_surveys"), line("form_cargo_correction").label, by_the_form))
    stated = sum(kilograms(-port.correction if port.loading else port.correction) for port in gap.ports) - by_the_form
    if abs(stated) > MOST_ROUNDING:
        items.append(Item(phrase("all_surveys"), phrase("bridge_cargo_not_following"), stated))
    if rest := kilograms(gap.cargo) - sum(item.kilograms for item in items):
        items.append(Item(phrase("all_surveys"), line("rounding").label, rest))
    return items


def _both(plus: SurveyRecord, minus: SurveyRecord, *keys: SurveyFigure) -> bool:
    return all(survey.get(key) is not None for survey in (plus, minus) for key in keys)


def _apart(plus: SurveyRecord, minus: SurveyRecord, key: SurveyFigure) -> int:
    return kilograms(plus.get(key)) - kilograms(minus.get(key))


def _net(survey: SurveyRecord | float) -> int:
    return kilograms(survey["net_displacement_t"] if isinstance(survey, dict) else survey)


def _parts(condition: Text, plus: SurveyRecord | float, minus: SurveyRecord | float) -> list[Item]:
    """The difference of two net displacements, item by item, by the lines that both surveys have."""
    net = _net(plus) - _net(minus)
    if not (
        isinstance(plus, dict) and isinstance(minus, dict) and _both(plus, minus, "displacement_t", "deductibles_t")
    ):
        return [Item(condition, phrase("bridge_net"), net)]
    items = [*_of_the_hull(condition, plus, minus), *_of_the_deductibles(condition, plus, minus)]
    if by_the_form := _apart(plus, minus, "form_correction_t"):
        items.append(Item(condition, line("form_correction").label, by_the_form))
    if abs(rest := net - sum(item.kilograms for item in items)) > MOST_ROUNDING:
        items.append(Item(condition, phrase("bridge_not_following"), rest))
    return items


def _of_the_hull(condition: Text, plus: SurveyRecord, minus: SurveyRecord) -> Iterator[Item]:
    if not _both(plus, minus, "trimmed_displacement_t", "density_correction_t"):
        yield Item(condition, phrase("bridge_displacement"), _apart(plus, minus, "displacement_t"))
        return
    trimmed = _apart(plus, minus, "trimmed_displacement_t")
    if _both(plus, minus, "table_displacement_t"):
        table = _apart(plus, minus, "table_displacement_t")
        yield Item(condition, phrase("bridge_table"), table)
        yield Item(condition, phrase("bridge_trim"), trimmed - table)
    else:
        yield Item(condition, line("trimmed_displacement").label, trimmed)
    yield Item(condition, phrase("bridge_density"), _apart(plus, minus, "density_correction_t"))


def _gives(survey: SurveyRecord, kind: str) -> bool:
    """Whether it names the kind, or shows that there was none: the kinds that it names make its total."""
    total, named = survey["deductibles_t"], survey["deductibles"]
    return kind in named or (total is not None and abs(kilograms(total - sum(named.values()))) <= MOST_ROUNDING)


def _of_the_deductibles(condition: Text, plus: SurveyRecord, minus: SurveyRecord) -> Iterator[Item]:
    kinds = [key for key in (*CATEGORIES, *GEAR) if plus["deductibles"].get(key) or minus["deductibles"].get(key)]
    shared = [key for key in kinds if _gives(plus, key) and _gives(minus, key)]
    rest = -_apart(plus, minus, "deductibles_t")
    for key in shared:
        change = kilograms(minus["deductibles"].get(key)) - kilograms(plus["deductibles"].get(key))
        rest -= change
        yield Item(condition, line(key).label, change, _tanks(key, plus, minus, change))
    if not shared:
        yield Item(condition, line("deductibles").label, rest)
    elif shared != kinds or abs(rest) > MOST_ROUNDING:
        yield Item(condition, phrase("bridge_other_deductibles"), rest)


def _tanks(category: str, plus: SurveyRecord, minus: SurveyRecord, change: int) -> list[tuple[Text | str, int]]:
    changes = {tank["name"]: kilograms(tank["weight_t"]) for tank in minus["tanks"] if tank["category"] == category}
    names = list(changes)
    for tank in (tank for tank in plus["tanks"] if tank["category"] == category):
        matches = tanks_named(tank["name"], category, names)
        name = matches[0] if len(matches) == 1 else tank["name"]
        changes[name] = changes.get(name, 0) - kilograms(tank["weight_t"])
    tanks: list[tuple[Text | str, int]] = list(changes.items())
    if tanks and (rest := change - sum(changes.values())):
        tanks.append((phrase("not_by_tank"), rest))
    return tanks
