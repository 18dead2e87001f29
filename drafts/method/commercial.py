"""What the trade makes of the cargo: dry tonnes, and the claim against the bill of lading."""

from __future__ import annotations

from drafts.method.ledger import Page

CUSTOMARY_ALLOWANCE = 0.5  # per cent; not every court accepts it
LEAST_ALLOWANCE = 0.02  # per cent: less, but not none, was typed as a fraction


def work_commercial(ship: Page, discharged: bool) -> None:
    if 0 < (allowance := ship.fields.number("trade_allowance") or 0) <= LEAST_ALLOWANCE:
        ship.report("value-implausible.allowance", ship.place("trade_allowance"), percent=allowance)
    if "cargo" not in ship.lines:
        return
    if ship.fields.number("moisture") is not None:
        ship.line("dry_cargo", ship["cargo"] * (1 - ship.need("moisture") / 100))
    if discharged and ship.fields.number("bill_of_lading"):
        bill = ship.need("bill_of_lading")
        percent = ship.given("trade_allowance") or ship.assume("customary_allowance", CUSTOMARY_ALLOWANCE)
        shortage = ship.line("claim_shortage", bill - ship["cargo"])
        beyond = shortage - ship.line("claim_allowance", bill * percent / 100)
        ship.line("claim_excess", (beyond + abs(beyond)) / 2)  # not below zero
