"""What the trade makes of the cargo: dry tonnes, and the claim against the bill of lading."""

from __future__ import annotations

from drafts.method.ledger import Page
from drafts.model.figure import Amount

CUSTOMARY_ALLOWANCE = 0.5  # per cent; not every court accepts it
LEAST_ALLOWANCE = 0.02  # per cent: less, but not none, was typed as a fraction


def dry(cargo: Amount, moisture: Amount) -> Amount:
    return cargo * (1 - moisture / 100)


def allowance_on(bill_of_lading: Amount, percent: Amount) -> Amount:
    return bill_of_lading * percent / 100


def excess_of(shortage: Amount, allowance: Amount) -> Amount:
    """The shortage beyond the allowance, never below zero.

    >>> excess_of(80, 50), excess_of(20, 50)
    (30.0, 0.0)
    """
    beyond = shortage - allowance
    return (beyond + abs(beyond)) / 2


def work_commercial(ship: Page, discharged: bool) -> None:
    if 0 < (allowance := ship.fields.number("trade_allowance") or 0) <= LEAST_ALLOWANCE:
        ship.report("value-implausible.allowance", ship.place("trade_allowance"), percent=allowance)
    if "cargo" not in ship.lines:
        return
    if ship.fields.number("moisture") is not None:
        ship.line("dry_cargo", dry(ship["cargo"], ship.need("moisture")))
    if discharged and ship.fields.number("bill_of_lading"):
        bill = ship.need("bill_of_lading")
        percent = ship.given("trade_allowance") or ship.assume("customary_allowance", CUSTOMARY_ALLOWANCE)
        shortage = ship.line("claim_shortage", bill - ship["cargo"])
        ship.line("claim_excess", excess_of(shortage, ship.line("claim_allowance", allowance_on(bill, percent))))
