"""Rules and readings: what sets the options, the problem, the scoring and the budget of a cell."""

import functools
import typing
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lsmo._base.checks import MAX_EVALUATIONS, choice, coerce, number
from lsmo.metrics.kinds import INDICATORS
from lsmo.metrics.scoring import Scoring
from lsmo.problems.instance import Instance, Row
from lsmo.reproduction.protocols.cells import (
    Cell,
    Column,
    in_our_spelling,
    known_options,
    matches,
    with_options,
)
from lsmo.reproduction.protocols.schema import Section
from lsmo.reproduction.protocols.tables import method_of, require_plain
from lsmo.runs.run import ANALYSIS, Run, spec_of

SOURCES = ("the paper", "authors' code", "third party's code", "fitted", "inferred", "guess")
RULE_KEYS = (
    "when",
    "method",
    "options",
    "readings",
    "problem",
    "scoring",
    "run",
    "best",
    "caution",
)
_WHEN = ("table", "problem", "n_obj", "n_var", "method", "column")
_PROSE = ("id", "paper_says", "paper_omits", "ours", "source", "ground", "chosen_on")
_PARTS = ("options", "problem", "scoring", "run", "best")
_MOST_POINTS = 1_000_000
Place = tuple[str, Row, Column]  # a table's id, and one of its rows and columns


@dataclass(frozen=True, eq=False)
class Rule:
    """What is set in the cells of some places."""

    origin: Section
    places: frozenset[Place]  # those that its ``when`` matches
    method: str | None
    parts: dict[str, dict[str, Any]]
    caution: str = ""
    departs: bool = False  # from the paper's text
    reading: str = ""  # the id of the reading that it belongs to


@dataclass(frozen=True)
class Reading:
    """A departure from the text, or a choice where it is silent, with its source."""

    id: str
    paper: str  # what the paper says, or what it omits
    departs: bool
    ours: str
    source: str
    ground: str
    chosen_on: str
    rules: list[Rule]


def _fact(key: str, place: Place) -> Any:
    table, row, column = place
    named = {"table": table, "method": column.method, "column": column.name}
    return named[key] if key in named else getattr(row, key)


def _matching(key: str, pattern: Any, places: Iterable[Place]) -> set[Place]:
    fits = functools.cache(lambda fact: matches(fact, pattern))
    # A column's id has brackets, which a pattern would read as a set of letters.
    is_id = key == "column"
    return {each for each in places if fits(_fact(key, each)) or (is_id and each[2].id == pattern)}


def _places(conditions: Section, places: Sequence[Place]) -> frozenset[Place]:
    conditions.allow(_WHEN)
    found = frozenset(places)
    for key, value in conditions.content.items():
        fitting: set[Place] = set()
        for pattern in value if isinstance(value, list) else [value]:
            own = _matching(key, pattern, places)
            if key == "method" and not own:
                own = _matching(key, in_our_spelling(str(pattern)), places)
            if not own:
                known = ", ".join(dict.fromkeys(str(_fact(key, place)) for place in places))
                raise conditions.error(key, f"{pattern!r} fits no cell. Allowed: {known}")
            fitting |= own
        found &= fitting
    if not found:
        raise conditions.error("", "no cell fits all of these")
    return found


def read_rule(given: Section, places: Sequence[Place], **labels: Any) -> list[Rule]:
    """One rule; or two, if some of its options are listed as departures under ``readings``."""
    own = _places(given.section("when", {}), places)
    problem, best = given.section("problem", {}), given.section("best", {})
    require_plain(problem, problem.content)
    best.allow(INDICATORS)
    with best.checking():
        limits = {name: number(name, value) for name, value in best.content.items()}
    parts = {"options": given.get("options", dict, {}), "problem": problem.content, "best": limits}
    parts |= {
        "scoring": _scoring(given.section("scoring", {})),
        "run": _run(given.section("run", {})),
    }
    rules = [Rule(given, own, method_of(given), parts, given.text("caution", ""), **labels)]
    if departures := given.get("readings", dict, {}):
        rules.append(Rule(given, own, None, {"options": departures}, departs=True))
    return rules


def _scoring(given: Section) -> dict[str, Any]:
    kinds = typing.get_type_hints(Scoring)
    given.allow(kinds)
    found: dict[str, Any] = {}
    for key, value in given.content.items():
        with given.checking(key):
            if key == "indicators":
                found[key] = tuple(given.names(key, "indicator", INDICATORS))
            elif key == "hv_reference":
                found[key] = tuple(given.get(key, list))  # as written, since captions show it
                if any(number("each of it", each) != each for each in value):
                    raise ValueError(f"it must be a list of numbers, not {value!r:.60}")
            elif key == "hv_margin":
                found[key] = number(key, value, 1, 100)
            elif key == "points":
                found[key] = given.whole(key, 2, _MOST_POINTS)
            else:
                found[key] = coerce(key, value, kinds[key])
    return found


def _run(given: Section) -> dict[str, Any]:
    limits = {"evaluations": (1, MAX_EVALUATIONS), "snapshots": (0, 1000)}
    given.allow([*limits, "overruns"])
    return {
        key: given.whole(key, *limits[key]) if key in limits else given.get(key, bool)
        for key in given.content
    }


def read_rules(
    owner: Section, places: Sequence[Place], keys: Sequence[str] = RULE_KEYS, **labels: Any
) -> list[Rule]:
    """Those headed ``[[rule]]``, which may have these keys."""
    rules = []
    for given in owner.sections("rule"):
        given.allow(keys)
        rules += read_rule(given, places, **labels)
    return rules


def read_readings(source: Section, places: Sequence[Place]) -> dict[str, Reading]:
    readings: dict[str, Reading] = {}
    for given in source.sections("reading"):
        given.allow([*_PROSE, *RULE_KEYS, "rule"])
        name, departs = given.text("id"), "paper_says" in given
        if name in readings:
            raise given.error("id", f"{name!r} is there twice")
        if departs == ("paper_omits" in given):
            raise given.error("", "give either paper_says, for a departure, or paper_omits")
        with given.checking("source"):
            kind = choice("source", given.text("source"), SOURCES)
        if kind == "fitted" and not given.text("chosen_on", ""):
            raise given.error("chosen_on", "a fitted choice must say which cells it was chosen on")
        rules = read_rule(given, places, departs=departs, reading=name)
        within = [place for place in places if place in rules[0].places]
        rules += read_rules(given, within, departs=departs, reading=name)
        said = given.text("paper_says" if departs else "paper_omits")
        grounds = given.text("ground", ""), given.text("chosen_on", "")
        readings[name] = Reading(name, said, departs, given.text("ours"), kind, *grounds, rules)
    return readings


def require_known_options(rules: Iterable[Rule], cells: Sequence[Cell]) -> None:
    """A method ignores the options that it lacks, so a misspelt one would pass unseen."""
    for rule in (rule for rule in rules if rule.parts["options"]):
        covered = [each for each in cells if (each.table, each.row, each.column) in rule.places]
        methods = {each.run.method for each in covered if each.run}
        methods |= {each.column.method for each in covered if each.column.method}
        specs = {name: spec for name in sorted(methods) if (spec := spec_of(name))}
        options = Section(rule.parts["options"], rule.origin.path, f"{rule.origin.place}.options")
        options.allow(dict.fromkeys(key for each in specs.values() for key in each.parameters))


def cell_of(
    place: Place, rules: Sequence[Rule], last: Sequence[Rule] = (), reading: str = "default"
) -> Cell:
    """Apply the rules in order, then the column's own settings, then the ``last`` rules.

    A named reading of the method, such as the printed one, takes the place of our departures.
    """
    table, row, column = place
    rules, last = ([rule for rule in each if place in rule.places] for each in (rules, last))
    own = {"options": column.options, "problem": dict(row.settings) | column.problem}

    def layers() -> list[tuple[str, dict[str, dict[str, Any]]]]:
        before, after = ([(rule.reading, rule.parts) for rule in each] for each in (rules, last))
        return [*before, ("", own), *after]

    parts = _merged(layers())
    spec = spec_of(column.method) if column.method else None
    if reading == "platemo" and not (spec and reading in spec.all_readings):
        reading = "default"
    reading = str(parts["options"].get("reading", reading)).casefold()
    if reading != "default":
        rules = [rule for rule in rules if not rule.departs]
        parts = _merged(layers())
    scoring, applied = Scoring(**parts["scoring"]), [*rules, *last]
    if column.method is None:
        return Cell(table, row, column, None, scoring)
    method = next((rule.method for rule in reversed(applied) if rule.method), column.method)
    budget = {"evaluations": 0} if method.startswith(ANALYSIS) else parts["run"]
    if "evaluations" not in budget:
        raise ValueError(
            "it has no budget; give it one by a [[rule]] with run = { evaluations = N }"
        )
    n_var = parts["problem"].pop("n_var", row.n_var)
    instance = Instance(row.problem, row.n_obj, n_var, tuple(sorted(parts["problem"].items())))
    options = known_options(method, {"reading": reading} | parts["options"])
    run = with_options(Run(instance, method, (), **budget), options)
    if run.is_external:
        run = replace(run, options=tuple(sorted(column.options.items())), user_code=column.code)
    cautions = tuple(dict.fromkeys(rule.caution for rule in applied if rule.caution))
    return Cell(
        table, row, column, run, scoring, cautions=cautions, best=parts["best"], layers=(*layers(),)
    )


def _merged(layers: list[tuple[str, dict[str, dict[str, Any]]]]) -> dict[str, dict[str, Any]]:
    return {
        part: {key: value for _, layer in layers for key, value in layer.get(part, {}).items()}
        for part in _PARTS
    }
