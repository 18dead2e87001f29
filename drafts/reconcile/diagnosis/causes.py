"""Says where the tonnes went: undoes each hypothesis, and keeps those that close the gap."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from drafts.model.place import Place
from drafts.model.wording.text import Text, joined, phrase
from drafts.reconcile.diagnosis import book_causes, reading_causes, weight_causes
from drafts.reconcile.diagnosis.case import Case, Hypothesis
from drafts.reconcile.gap import Gap

# To add a cause, add a function that yields hypotheses.
TESTS: tuple[Callable[[Case], Iterator[Hypothesis]], ...] = (
    weight_causes.tank_omitted,
    weight_causes.store_astray,
    weight_causes.tank_astray,
    reading_causes.draught_reading,
    reading_causes.one_density,
    reading_causes.open_query,
    book_causes.lcf_convention,
    book_causes.mark_position,
    book_causes.tables_differ,
    book_causes.method_differs,
)
MATERIAL = 0.4  # of the limit: a smaller change only tips a borderline case, and explains nothing
TELLS_THE_PORT = 2.0  # the least lead in score by which one port is named rather than the other
TELLS_WITHOUT_A_CONSTANT = 8.0
NEARLY = 20.0  # a misfit that bad luck in the readings can still leave
NEARLY_LEAVES, CLOSING_LEAVES = 0.5, 0.6  # of the misfit, at the most
TELLING_CONSTANT = 0.25  # of the limit: a constant that comes this much nearer her usual one is quoted
MIDSHIP_SHARE = 0.75  # of the quarter mean
# Differences that anyone can see by laying the workbooks side by side outrank a doubt about one reading.
BETWEEN_THE_BOOKS = ("tank-omitted", "lcf-convention", "mark-position", "tables-differ", "method-differs")
PLAIN_TO_SEE = 8.0
ALTERNATIVES = 3
MOST_FOR_PAIRS = 40


@dataclass(frozen=True)
class Cause:
    code: str
    message: Text
    explains: float  # tonnes of the cargo difference, with its sign
    source: str | None = None
    place: Place | None = None
    is_alternative: bool = False  # to the likeliest cause: it explains the same tonnes


def bilge_water(gap: Gap) -> Cause:
    return Cause("bilge-water", phrase("cause_bilge", tonnes=gap.bilge_water), -gap.bilge_water)


def _unexplained(case: Case, nearest: Hypothesis | None) -> Cause:
    """What was seen and nearly closes the gap is told of, but not blamed."""
    gap = case.gap
    if nearest:
        left, source = _undone(case, [nearest]).largest(), case.results[nearest.port]["source"]
        message = phrase("cause_nearly", source=source, evidence=nearest.evidence, left=left)
    else:
        message = phrase("cause_unexplained" if abs(gap.constant) < case.limit else "cause_unexplained_constant")
        if len(gap.legs) == 1 and abs(gap.constant) < case.limit:
            centimetres = abs(gap.net + gap.bilge_water) / case.record(0, -1)["tpc"] / MIDSHIP_SHARE
            message = joined(message, phrase("cause_would_fit", centimetres=centimetres), between=" ")
    return Cause("unexplained", message, gap.cargo + gap.bilge_water)


def seen_in(case: Case) -> list[Hypothesis]:
    """The mistakes for which the workbooks hold evidence. None may rest on her earlier surveys: a run keeps them."""
    return [hypothesis for test in TESTS for hypothesis in test(case) if _is_material(case, hypothesis)]


def find_causes(case: Case, seen: list[Hypothesis]) -> list[Cause]:
    """The likeliest first. Blaming a surveyor wrongly is worse than not knowing."""
    most_left = min(NEARLY, NEARLY_LEAVES * case.misfit(case.gap))
    nearly = [one for one in seen if case.misfit(_undone(case, [one])) < most_left]
    nearest = min(nearly, key=lambda one: _score(case, [one]), default=None)
    # Nothing is inferred in place of what can be seen.
    inferred = (
        [] if nearest else [one for one in reading_causes.port_density(case, case.gap) if _is_material(case, one)]
    )
    singles = _closing(case, [(hypothesis,) for hypothesis in seen + inferred])
    if singles:
        firsts = {(found[0].code, found[0].subject): found for found in reversed(singles)}
        best = sorted(firsts.values(), key=singles.index)[:ALTERNATIVES]
        causes = [_cause(case, found, found[0], singles, rank) for rank, found in enumerate(best)]
    elif pairs := _closing(case, list(_pairs(case, seen, infer=nearest is None))):
        causes = [_cause(case, pairs[0], hypothesis, pairs, 0) for hypothesis in pairs[0]]
        causes.sort(key=lambda cause: -abs(cause.explains))
    else:
        causes = [_unexplained(case, nearest)]
    return causes + ([bilge_water(case.gap)] if case.gap.bilge_water else [])


def _undone(case: Case, hypotheses: Sequence[Hypothesis]) -> Gap:
    return case.gap.shifted([shift for hypothesis in hypotheses for shift in hypothesis.shifts])


def _is_material(case: Case, hypothesis: Hypothesis) -> bool:
    before, after = case.gap, _undone(case, [hypothesis])
    changes = [after.cargo - before.cargo, after.constant - before.constant]
    changes += [later - earlier for earlier, later in zip(before.legs, after.legs, strict=True)]
    return max(map(abs, changes)) >= MATERIAL * case.limit


def _score(case: Case, hypotheses: Sequence[Hypothesis]) -> float:
    gap = _undone(case, hypotheses)
    credit = sum(hypothesis.credit for hypothesis in hypotheses)
    if _is_between_the_books(hypotheses):
        credit += PLAIN_TO_SEE
    return case.misfit(gap) + case.strain(gap) - credit


def _closing(case: Case, candidates: list[tuple[Hypothesis, ...]]) -> list[tuple[Hypothesis, ...]]:
    """Those that close every difference. What is seen outranks what is inferred."""
    before = case.misfit(case.gap)
    closing = [
        found
        for found in candidates
        if case.is_closed(gap := _undone(case, found))
        and case.misfit(gap) < (before + 1 if _is_between_the_books(found) else CLOSING_LEAVES * before)
    ]
    return sorted(closing, key=lambda found: (not all(hypothesis.seen for hypothesis in found), _score(case, found)))


def _is_between_the_books(found: Sequence[Hypothesis]) -> bool:
    return all(hypothesis.code in BETWEEN_THE_BOOKS for hypothesis in found)


def _pairs(case: Case, seen: list[Hypothesis], infer: bool) -> Iterator[tuple[Hypothesis, ...]]:
    for one, other in combinations(seen[:MOST_FOR_PAIRS], 2):
        if (one.code, one.subject) != (other.code, other.subject):
            yield one, other
    for one in seen[:MOST_FOR_PAIRS] if infer else ():
        for density in reading_causes.port_density(case, _undone(case, [one])):
            if _is_between_the_books([one]) and _is_material(case, density):  # two doubtful causes would fit anything
                yield one, density


def _cause(
    case: Case, found: tuple[Hypothesis, ...], hypothesis: Hypothesis, closing: list[tuple[Hypothesis, ...]], rank: int
) -> Cause:
    rivals = (
        other
        for other in closing
        if any(
            (one.code, one.subject) == (hypothesis.code, hypothesis.subject) and one.port != hypothesis.port
            for one in other
        )
    )
    lead = TELLS_THE_PORT if case.usual_constant() is not None or hypothesis.credit else TELLS_WITHOUT_A_CONSTANT
    certain = all(_score(case, other) - _score(case, found) >= lead for other in rivals)
    source, after = case.results[hypothesis.port]["source"], _undone(case, found)
    where = f"{source}, {hypothesis.place}" if hypothesis.place else source
    opening = phrase(
        "consistent_with" if not rank else "also_consistent_with", cause=phrase(f"named_{hypothesis.code}")
    )
    closing_words = "cause_closes" if after.largest() < case.limit else "cause_closes_in_uncertainty"
    closes = phrase(closing_words if len(found) == 1 else "cause_closes_with", cargo=after.cargo + after.bilge_water)
    told = phrase("cause_where", where=where), hypothesis.evidence, closes
    blame = _why_this_port(case, hypothesis) if certain else phrase("cause_either_port")
    explains = case.gap.cargo - _undone(case, [hypothesis]).cargo
    message = joined(opening, *told, blame, between=" ")
    named, place = (source, hypothesis.place) if certain else (None, None)
    return Cause(hypothesis.code, message, explains, named, place, is_alternative=rank > 0)


def _why_this_port(case: Case, hypothesis: Hypothesis) -> Text | None:
    before, after = (gap.ports[hypothesis.port].constant for gap in (case.gap, _undone(case, [hypothesis])))
    usual = case.usual_constant()
    if before is None or after is None or usual is None:
        return None
    if abs(before - usual) - abs(after - usual) < TELLING_CONSTANT * case.limit:
        return None
    return phrase("cause_by_constant", before=before, after=after, usual=usual)
