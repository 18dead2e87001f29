"""Checks what a survey says in words and dates: its day, its instruments' certificates, and the gear of Form A."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

from drafts.method.ledger import SurveyPage
from drafts.model.findings import RESERVATION, Finding
from drafts.model.lines import GEAR, line
from drafts.model.survey import Fields
from drafts.model.wording.spelling import fold, pattern, squash
from drafts.model.wording.text import phrase

_NO_GEAR = {squash(word) for word in ("none", "nil", "no", "нет", "ні", "немає")}
_UNTIL = pattern(
    r"\b(?:until|till|valid to|exp\w*(?: on| date)?|до|по)\W*"
    r"(?:(\d{4})-(\d\d)-(\d\d)|(\d\d?)([./-])(\d\d?)\5(\d{4}|\d\d))(?!\d)"
)


def check_dates_and_gear(page: SurveyPage) -> None:
    _date(page)
    _certificates(page)
    _gear(page)


def _date(page: SurveyPage) -> None:
    """Queries a date that cannot be read. No figure needs it, but a report without one is not fit to sign."""
    if isinstance(unread := page.fields.values.get("date"), Finding):
        page.ledger.findings.append(replace(unread, severity=RESERVATION, query=True))


def valid_until(text: str) -> date | None:
    """The day that a certificate runs out, from free text. Where day and month may be swapped, the later of the two.

    >>> valid_until("4471, поверка до 01.03.2026"), valid_until("No 12, expires 01/03/26"), valid_until("12-03-2026")
    (datetime.date(2026, 3, 1), datetime.date(2026, 3, 1), None)
    """
    match = _UNTIL.search(fold(text))
    if match is None:
        return None
    year, month, day = map(int, match.group(1, 2, 3) if match[1] else match.group(7, 6, 4))
    may_be_swapped = match[5] in ("/", "-") and day <= 12
    if may_be_swapped and (month > 12 or day > month):
        month, day = day, month
    try:
        return date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        return None


def _certificates(page: SurveyPage) -> None:
    """GOST 6.7. The Code's forms have no line for the date, so it may follow the instrument's number."""
    day = page.fields.date("date")
    for instrument in ("hydrometer", "tape"):
        key = f"{instrument}_valid" if f"{instrument}_valid" in page else f"{instrument}_no"
        typed = page.fields.date(key)
        until = typed.date() if typed else valid_until(page.fields.text(key) or "")
        if day and until and until < day.date():
            page.report("certificate-expired", page.place(key), instrument=phrase(instrument), until=until)


def gear_described(fields: Fields, key: str) -> str | None:
    """What Form A says is aboard or missing; None for a blank, "nil" and the like."""
    described = fields.text(f"{key}_described")
    return described if described and squash(described) not in _NO_GEAR else None


def _gear(page: SurveyPage) -> None:
    for key in GEAR:
        described = gear_described(page.fields, key)
        if described and not any(page.result.value(other) for other in (key, "anchor", "others")):
            page.report("gear-not-weighed", page.place(f"{key}_described"), gear=described, line=line(key).label)
