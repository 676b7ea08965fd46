"""Named experiments on some of a paper's cells, from its trials.toml."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from lsmo._base.checks import MAX_RUNS, choice, listed
from lsmo.problems.instance import Row
from lsmo.reproduction.protocols.cells import matches
from lsmo.reproduction.protocols.rules import RULE_KEYS, Place, Reading, Rule, read_rule, read_rules
from lsmo.reproduction.protocols.schema import Section

SELECTION_KEYS = ("tables", "problems", "methods", "n_obj", "n_var", "columns")
_RUNS = 5
T = TypeVar("T")


@dataclass(frozen=True)
class Trial:
    """Some cells, with some readings undone and some rules added."""

    name: str
    question: str
    runs: int
    fewer_runs: dict[tuple[str, Row, str], int]  # by the cell's place, where a rule sets them
    places: list[Place]
    without: list[str]  # the ids of the readings that it undoes
    rules: list[Rule]
    origin: Section


def selected(given: Section, places: Sequence[Place]) -> list[Place]:
    """The places that a table's selection keys admit."""
    facts = {
        (table, row, column): (table, row.problem, column.name, row.n_obj, row.n_var, column.id)
        for table, row, column in places
    }
    return admitted(given, SELECTION_KEYS, facts)


def admitted(given: Section, keys: Sequence[str], facts: Mapping[T, Sequence[object]]) -> list[T]:
    """Those whose facts, one for each key, fit what is given under the keys."""
    kept = list(facts)
    for index, key in enumerate(keys):
        if key in given:
            known = dict.fromkeys(str(each[index]) for each in facts.values() if each[index])
            if wanted := _names(given, key, list(known)):
                kept = [each for each in kept if str(facts[each][index]) in wanted]
    if not kept:
        raise given.error("", "no cell has all of these tables, problems, methods and sizes")
    return kept


def _names(given: Section, key: str, known: list[str]) -> set[str]:
    """The known names that are listed. A problem may be a pattern, such as ``UF*``."""
    found: set[str] = set()
    with given.checking(key):
        for value in given.texts(key) if key == "columns" else listed(key, given.content[key]):
            text = str(value)
            if key == "problems" and (fitting := [name for name in known if matches(name, text)]):
                found.update(fitting)
            else:
                found.add(text if text in known else choice(key.removesuffix("s"), text, known))
    return found


def read_trials(
    source: Section, places: Sequence[Place], readings: dict[str, Reading]
) -> dict[str, Trial]:
    trials: dict[str, Trial] = {}
    for name in source.content:
        given = source.section(name)
        given.allow(["question", "runs", "without", *SELECTION_KEYS, *RULE_KEYS, "rule"])
        if name.casefold() in ("all", *map(str.casefold, trials)):
            raise given.error(
                "", "a side experiment needs a name of its own, and `all` means every one"
            )
        trials[name] = _trial(name, given, selected(given, places), readings)
    return trials


def _trial(name: str, given: Section, places: list[Place], readings: dict[str, Reading]) -> Trial:
    question, runs = given.text("question"), given.whole("runs", 1, MAX_RUNS, _RUNS)
    without = given.names("without", "reading", readings, [])
    for_all, for_some = read_rule(given, places), read_rules(given, places, [*RULE_KEYS, "runs"])
    fewer_runs = {
        (table, row, column.id): rule.origin.whole("runs", 1, runs)
        for rule in for_some
        if "runs" in rule.origin
        for table, row, column in rule.places
    }
    return Trial(name, question, runs, fewer_runs, places, without, [*for_all, *for_some], given)
