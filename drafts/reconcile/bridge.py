"""Splits the cargo difference into its parts. They are counted in whole kilograms, so they add up exactly."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from drafts.model.lines import CATEGORIES, GEAR, line
from drafts.model.summary import Result, sequence_of
from drafts.model.wording.names import tanks_named
from drafts.model.wording.text import Text, joined, phrase
from drafts.reconcile.gap import Gap, Port

SurveyRecord = dict[str, Any]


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


def _surveys(result: Result, port: Port) -> list[SurveyRecord]:
    """A light survey that was not made is known by its net displacement alone."""
    made = sequence_of(result)
    if not port.assumed:
        return made
    light = {"net_displacement_t": port.light + port.other_cargo}
    return [light, *made] if port.loading else [*made, light]


def bridge(results: Sequence[Result], gap: Gap) -> list[Item]:
    """`results` are the ports in order."""
    surveys, arrival = list(map(_surveys, results, gap.ports)), gap.arrival
    items = list(_parts(phrase("loaded"), surveys[arrival][0], surveys[arrival - 1][-1]))
    items += _parts(phrase("light"), surveys[0][0], surveys[-1][-1])
    for at in (at for at in range(1, len(results)) if at != arrival):
        ends = {
            name: results[port]["port"] or results[port]["source"] for name, port in (("start", at - 1), ("end", at))
        }
        items += _parts(phrase("leg", **ends), surveys[at][0], surveys[at - 1][-1])
    corrections = [kilograms(result.get("form_cargo_correction_t")) for result in results]
    if by_the_form := sum(corrections[arrival:]) - sum(corrections[:arrival]):
        items.append(Item(phrase("all_surveys"), line("form_cargo_correction").label, by_the_form))
    if rest := kilograms(gap.cargo) - sum(item.kilograms for item in items):
        items.append(Item(phrase("all_surveys"), line("rounding").label, rest))
    return items


def _weights(survey: SurveyRecord) -> dict[str, float]:
    """What makes up the net displacement, each with the sign that it enters with."""
    table = survey["table_displacement_t"] or survey["trimmed_displacement_t"]
    deductibles = survey["deductibles"] or {"deductibles": survey["deductibles_t"]}
    return {
        "table": table,
        "trim": survey["trimmed_displacement_t"] - table,
        "density": survey["density_correction_t"],
        **{key: -tonnes for key, tonnes in deductibles.items()},
        "form_correction": survey.get("form_correction_t") or 0.0,
    }


def _parts(condition: Text, plus: SurveyRecord, minus: SurveyRecord) -> Iterator[Item]:
    """As far as the less detailed of the two goes."""

    def both(*keys: str) -> bool:
        return all(survey.get(key) is not None for survey in (plus, minus) for key in keys)

    def apart(key: str) -> int:
        return kilograms(plus[key]) - kilograms(minus[key])

    if both("trimmed_displacement_t", "density_correction_t"):
        yield from _in_detail(condition, plus, minus)
    elif both("displacement_t", "deductibles_t"):
        yield Item(condition, phrase("bridge_displacement"), apart("displacement_t"))
        yield Item(condition, line("deductibles").label, -apart("deductibles_t"))
        if by_the_form := kilograms(plus.get("form_correction_t")) - kilograms(minus.get("form_correction_t")):
            yield Item(condition, line("form_correction").label, by_the_form)
    else:
        yield Item(condition, phrase("bridge_net"), apart("net_displacement_t"))


def _in_detail(condition: Text, plus: SurveyRecord, minus: SurveyRecord) -> Iterator[Item]:
    ours, theirs = _weights(plus), _weights(minus)
    for key in ("table", "trim", "density"):
        yield Item(condition, phrase(f"bridge_{key}"), kilograms(ours[key]) - kilograms(theirs[key]))
    for key in (*CATEGORIES, *GEAR, "deductibles", "form_correction"):
        if ours.get(key) or theirs.get(key):
            change = kilograms(ours.get(key)) - kilograms(theirs.get(key))
            yield Item(condition, line(key).label, change, _tanks(key, plus, minus, change))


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
