"""A census of the invented forms that the product reads: python -m tests.firms [FIRST LAST [KIND ...]]

The law is the right cargo or no cargo; it exits with 1 if any is wrong. LAST is included.
"""

import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import drafts
from tests.firms import MISTAKES, invent

KINDS = {"formulas": {}, "values_only": {"values_only": True}, "printed": {"printed": True}}
KINDS |= {mistake: {"mistake": mistake} for mistake in MISTAKES}
FAILURES = ("WRONG", "CRASHED", "no cargo", "culprit not named")


def judge(made, path):
    path.write_bytes(made.data)
    try:
        result = drafts.compute(path)
    except Exception as error:  # one crash should not end the count
        print(f"{path.stem}: {error!r}", file=sys.stderr)
        return ["CRASHED"]
    if result["cargo_t"] is None:
        verdicts = ["no cargo"]
    else:
        verdicts = ["right" if abs(result["cargo_t"] - made.cargo) <= made.tolerance else "WRONG"]
    if made.culprits:
        named = {f"{item['sheet']}!{item['cell']}" for item in result["findings"] if item["severity"] != "note"}
        verdicts.append("culprit named" if named & made.culprits else "culprit not named")
    return verdicts


def census(kind, seeds, folder):
    """The seeds, by verdict."""
    found = defaultdict(list)
    for seed in seeds:
        try:
            made = invent(seed).fill(**KINDS[kind])
        except ValueError:
            found["not planted"].append(seed)
            continue
        for verdict in judge(made, folder / f"{kind}-{seed}.xlsx"):
            found[verdict].append(seed)
    return found


def main(first=0, last=39, *kinds):
    wrong = False
    with tempfile.TemporaryDirectory() as scratch:
        for kind in kinds or KINDS:
            found = census(kind, range(int(first), int(last) + 1), Path(scratch))
            counted = ["right", "no cargo", "WRONG", *(("culprit named", "not planted") if kind in MISTAKES else ())]
            print(f"{kind:22}", ", ".join(f"{verdict} {len(found[verdict])}" for verdict in counted), flush=True)
            for verdict in FAILURES:
                if found[verdict]:
                    print(f"    {verdict}:", *found[verdict], flush=True)
            wrong = wrong or bool(found["WRONG"] or found["CRASHED"])
    return int(wrong)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
