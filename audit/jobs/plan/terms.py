"""Turns the options of `plan` into its terms. Whatever is refused here is a wrong call."""

import difflib
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from audit.amounts import AmountError, budgets_in, target_in
from audit.errors import OptionError
from audit.reading.problems import Problem
from audit.sources import Sources
from reports.messages import Message, joined
from rules.plan.terms import OBJECTIVE_COLUMNS, Target, Terms

MOST_YEARS = 50
_MOST_NAMED = 5


def terms_of(
    budget: Any = (),
    years: int | None = None,
    objective: str | None = None,
    target: str | None = None,
    include: Any = (),
    exclude: Any = (),
    max_buildings: int | None = None,
    safety_first: bool = False,
) -> Terms:
    """Check the options, and return them as terms.

    The IDs are still as typed; `with_known_ids` matches them with the inventory.
    """
    if not _texts(budget) and target is None:
        raise OptionError(Message("give --budget, or a saving to reach with --target"))
    if objective not in (None, *OBJECTIVE_COLUMNS):
        raise OptionError(
            Message("--objective must be one of {choices}", choices=", ".join(OBJECTIVE_COLUMNS))
        )
    if years not in (None, *range(1, MOST_YEARS + 1)):
        raise OptionError(Message("--years must be from 1 to {most}", most=MOST_YEARS))
    if max_buildings is not None and max_buildings < 1:
        raise OptionError(Message("--max-buildings must be at least 1"))
    goal, objective = _goal(target, objective)
    budgets = _budgets(_texts(budget), years)
    named = _texts(include), _texts(exclude)
    return Terms(budgets, objective, goal, *named, max_buildings, safety_first=safety_first)


def _texts(given: Any) -> tuple[str, ...]:
    """Return one value or several as text. An exponent keeps 1.125 from being read as 1,125."""
    values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
    return tuple(f"{value:.17e}" if isinstance(value, float) else str(value) for value in values)


def with_known_ids(terms: Terms, sources: Sources) -> Terms:
    """Return the terms with their IDs matched to the inventory, or raise OptionError."""
    if not terms.include and not terms.exclude:
        return terms
    obstacles = _obstacles(sources)
    include = _known("--include", terms.include, obstacles)
    exclude = _known("--exclude", terms.exclude, obstacles)
    if both := [name for name in include if name in exclude]:
        raise OptionError(
            Message("both included and excluded: {buildings}", buildings=some_of(both))
        )
    if barred := [
        joined([name, " (", obstacles[name], ")"]) for name in include if obstacles[name]
    ]:
        raise OptionError(
            Message("--include: cannot be funded: {buildings}", buildings=some_of(barred))
        )
    cap = terms.max_buildings_per_year
    if cap is not None and len(include) > (places := cap * len(terms.budgets)):
        raise OptionError(
            Message(
                "--include names {count} buildings, and --max-buildings allows {places} in all",
                count=len(include),
                places=places,
            )
        )
    return replace(terms, include=include, exclude=exclude)


def some_of(names: Sequence[str], count: int | None = None) -> str:
    """List the first few names on one line. `count` is how many there are, if more than given."""
    more = (count or len(names)) - _MOST_NAMED
    rest = Message("and {count:,} more", count=more) if more > 0 else ""
    return joined([*map(_on_one_line, names[:_MOST_NAMED]), rest], "; ")


def _on_one_line(text: str) -> str:
    """Replace line breaks and other control signs, also within the figures of a message."""
    if isinstance(text, Message):
        figures = {
            name: _on_one_line(figure) if isinstance(figure, str) else figure
            for name, figure in text.figures.items()
        }
        return Message(text.template, **figures)
    return "".join(sign if sign.isprintable() else " " for sign in text)


def _budgets(typed: Sequence[str], years: int | None) -> tuple[float, ...]:
    """Return a budget for each year. With none typed, the budgets are infinite."""
    try:
        amounts = tuple(amount for text in typed for amount in budgets_in(text)) or (math.inf,)
    except AmountError as error:
        raise OptionError(joined(["--budget", error], ": ")) from error
    if len(amounts) == 1:
        return amounts * (years or 1)
    if len(amounts) > MOST_YEARS:
        raise OptionError(
            Message(
                "--budget gives {count} years; the most is {most}",
                count=len(amounts),
                most=MOST_YEARS,
            )
        )
    if years not in (None, len(amounts)):
        raise OptionError(
            Message(
                "--budget gives {count} amounts, but --years is {years}; "
                "give one amount, or one for each year",
                count=len(amounts),
                years=years,
            )
        )
    return amounts


def _goal(typed: str | None, objective: str | None) -> tuple[Target | None, str]:
    """Return the target, if there is one, and the objective that goes with it."""
    if typed is None:
        return None, objective or "energy"
    try:
        target, implied = target_in(typed)
    except AmountError as error:
        raise OptionError(joined(["--target", error], ": ")) from error
    if objective == "npv":
        raise OptionError(Message("--target is a saving of heat or CO₂; drop --objective npv"))
    if objective and implied and objective != implied:
        raise OptionError(
            Message(
                "the unit of --target {target} does not fit --objective {objective}",
                target=typed,
                objective=objective,
            )
        )
    return target, objective or implied or "energy"


def _obstacles(sources: Sources) -> dict[str, str]:
    """Return, for every ID in the inventory, why it can get no money; "" if it can."""
    obstacles: dict[str, str] = {}
    for item in sources:
        if isinstance(item, Problem):
            rejected = Message("row {row} is rejected: {reason}", row=item.row, reason=item.reason)
            obstacles.setdefault(item.building_id, rejected)
        else:
            building = item.building
            is_condemned = building.values.condemned
            obstacles[building.building_id] = Message("a condemned house") if is_condemned else ""
    return obstacles


def _known(option: str, typed: Sequence[str], ids: Collection[str]) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(name for text in typed for name in _names_in(text, ids)))
    if unknown := [name for name in names if name not in ids]:
        hinted = [_with_hint(name, ids) for name in unknown[:_MOST_NAMED]]
        raise OptionError(
            Message(
                "{option}: no building has the ID {names}",
                option=option,
                names=some_of(hinted, len(unknown)),
            )
        )
    return names


def _names_in(text: str, ids: Collection[str]) -> Iterator[str]:
    """Yield the IDs in one option. An ID may hold commas, so they separate only known IDs."""
    parts = [part.strip() for part in text.split(",") if part.strip()]
    is_list = text.strip() not in ids and any(part in ids for part in parts)
    yield from parts if is_list else [text.strip()]


def _with_hint(name: str, ids: Collection[str]) -> str:
    by_folded = {known.casefold(): known for known in ids}
    close = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    if not close:
        return f'"{name}"'
    return Message('"{name}" (did you mean "{known}"?)', name=name, known=by_folded[close[0]])
