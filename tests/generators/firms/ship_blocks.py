"""What a form holds once: the ship, her tables and the result."""

import random

from tests.generators.books import steps
from tests.generators.firms.cells import Lines
from tests.generators.firms.facts import COLUMNS, DEEPEST_DRAUGHT, FIRST_DRAUGHT, TANK_HEIGHT
from tests.generators.firms.survey_blocks import heading, tank_names


def table_columns(habits, seed):
    columns = [*COLUMNS[1:], *(("fresh_displacement", "lcb", "km") if habits["decoy_columns"] else ())]
    random.Random(f"{seed} columns").shuffle(columns)
    return ["draught", *columns]


class ShipBlocks(Lines):
    def particulars(self):
        habits, facts, ship = self.habits, self.facts, self.facts.ship
        named = {
            "labelled": [self.say("vessel"), self.typed("vessel", ship.name)],
            "sentence": [self.typed("vessel", self.words["sentence"].format(ship.name))],
            "missing": [],
        }
        figures = {"lbp": ship.lbp, "breadth": ship.breadth, "light_ship": ship.light_ship, "declared": facts.declared}
        figures |= {"keel": facts.keel} if habits["keel"] and not habits["keel_literal"] else {}
        rows = [[self.say("title")], named[habits["ship_name"]]]
        rows += [[self.say(name), self.typed(name, value)] for name, value in figures.items()]
        if habits["marks"] == "selector":
            rows.append([None, f"{self.say('set')} 1", f"{self.say('set')} 2"])
            for end in habits["ends"].split():
                cells = [
                    self.typed(f"{end}_distance_{at}", abs(distances[end]))
                    for at, distances in enumerate(facts.marks, 1)
                ]
                rows.append([self.say(end, "distance"), *cells])
        return rows

    def result(self):
        if self.habits["no_cargo_cell"]:
            return []
        first, last = "[net@0]", f"[net@{self.habits['surveys'] - 1}]"
        least, rows = f"MIN({first},{last})", []
        for at in range(1, self.habits["surveys"] - 1):
            rows.append([f"{self.say('parcel')} {at}", self.worked(f"parcel_{at}", f"ABS([net@{at}]-{first})", "t")])
        if self.habits["cargo"] == "deadweight":
            rows += self.line("constant", least, "t") + self.line("cargo", f"MAX({first},{last})-[constant]", "t")
        else:
            cargo = {"abs": f"ABS({last}-{first})", "if": f"IF({last}>{first},{last}-{first},{first}-{last})"}
            cargo = cargo[self.habits["cargo"]]
            rows += self.line("cargo", unit="t", **self.either("cargo_allowance", f"{cargo}*0.995", cargo))
            rows += self.line("constant", least if self.habits["light_ship_deducted"] else f"{least}-[light_ship]", "t")
        if self.habits["decoys"]:
            rows += self.line("long_tons", "[cargo]/1.016047", "t")
            rows.append([self.say("shore"), self.typed("shore", round(self.facts.full_cargo * 1.002, -1))])
            rows += self.line("difference", "[cargo]-[shore]", "t")
        return rows

    def certificate(self):
        surveys, rows = (0, self.habits["surveys"] - 1), [[None, self.say("starting"), self.say("finishing")]]
        for name in ("quarter_mean", "density", "displacement", "total"):
            rows.append([self.say(name), *(self.worked(f"shown_{name}_{at}", f"[{name}@{at}]") for at in surveys)])
        if not self.habits["no_cargo_cell"]:
            rows.append([self.say("cargo"), self.worked("shown_cargo", "[cargo]")])
        return rows

    def decoys(self):
        if not self.habits["decoys"]:
            return []
        ship = self.facts.ship
        holds = [self.typed(f"hold_{at}", round(ship.summer[0] * (0.17 + 0.011 * at), 1)) for at in range(1, 6)]
        rows = [[f"{self.say('hold')} {at}", cell] for at, cell in enumerate(holds, 1)]
        rows += [[None, self.worked("holds", "SUM([hold_1:hold_5])", "t", entry=True)], []]
        plan = {"target": ship.summer_draught, "draught": round(ship.summer_draught - 0.42, 2)}
        plan |= {"tpc": round(ship.summer[1], 1)}
        rows += [[self.say(name), self.typed(f"plan_{name}", value)] for name, value in plan.items()]
        return rows + self.line("plan", "([plan_target]-[plan_draught])*100*[plan_tpc]", "t", entry=True)

    def hydrostatics(self, columns):
        """The form's ranges have room for the deepest ship."""
        rows = []
        for row in self.facts.table:
            draught, fresh = row["draught"], round(row["table_displacement"] / 1.025, 1)
            lcb = round(row["lcf"] - 1.5 - 0.1 * draught, 3)
            km = round(0.53 * draught + self.facts.ship.breadth**2 / 12.5 / draught, 2)
            figures = row | {"fresh_displacement": fresh, "lcb": lcb, "km": km}
            rows.append([figures[column] for column in columns])
        room = len(steps(FIRST_DRAUGHT, DEEPEST_DRAUGHT, self.habits["table_step"]))
        rows += [[] for _ in range(room - len(rows))]
        rows[0] = [self.typed(f"{column}_top", value) for column, value in zip(columns, rows[0], strict=True)]
        rows.append([self.typed(f"{column}_bottom", None) for column in columns])
        return [[heading(self, column) for column in columns], *rows]

    def tank_tables(self):
        """By sheet. The form reads the even keel column."""
        areas, trims, sheets = self.facts.tank_areas, (0, -0.5, 0.5, 1, 1.5, 2, 3), {}
        tanks = list(zip(tank_names(len(areas)), areas, strict=True))
        if not self.habits["tank_tables"]:
            tanks, trims = tanks[:1], trims[:1]
        for at, (name, area) in enumerate(tanks):
            rows = [
                [level, *(round(area * max(level - 0.0537 * trim, 0), 2) for trim in trims)]
                for level in steps(0, TANK_HEIGHT, 0.01)
            ]
            if at == 0 and self.habits["engine_gap"] == "unsorted_lookup":
                rows[113][0] = 1.31  # for 1.13: far from any sounding, and from the rows that Excel's search tries
            rows[0][0] = self.typed(f"tank_{at}_top", rows[0][0])
            rows[-1][-1] = self.typed(f"tank_{at}_bottom", rows[-1][-1])
            sheets[name] = [[self.say("sounding"), *trims], *rows]
        return sheets
