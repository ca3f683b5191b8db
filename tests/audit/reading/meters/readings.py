"""Small meter files as text, and what the reader tells of them."""

import pandas as pd


def dated(heading, times, headings, rows, building="a"):
    lines = [f"{building};{time};{row}\n" for time, row in zip(times, rows, strict=True)]
    return (f"id;{heading};{headings}\n" if headings else "") + "".join(lines)


def monthly(headings, rows, first="2024-01", building="a"):
    """The first reading is in row 2. Without `headings`, the rows continue another table."""
    months = pd.period_range(first, periods=len(rows), freq="M")
    return dated("month", months, headings, rows, building)


def daily(headings, rows, first="2024-02-01", building="a"):
    days = pd.period_range(first, periods=len(rows), freq="D")
    return dated("date", days, headings, rows, building)


def hourly(headings, rows, first="2024-02-01"):
    return dated("time", pd.date_range(first, periods=len(rows), freq="h"), headings, rows)


def checks_of(found):
    return [(check.agrees, check.detail) for check in found.understanding.checks]


def verdicts(found):
    return [check.agrees for check in found.understanding.checks]


def places(found):
    return [(problem.row, problem.column, problem.value) for problem in found.problems]


def reasons(found):
    return [problem.reason for problem in found.problems]


def notes_with(found, *phrases):
    """For each note, the phrase that it has; or the whole note, if it has none of them."""
    return [
        next((phrase for phrase in phrases if phrase in note), note)
        for note in found.understanding.notes
    ]


def field(found, name):
    """A figure of each period of the only building."""
    (periods,) = found.by_building.values()
    return [getattr(period, name) for period in periods]
