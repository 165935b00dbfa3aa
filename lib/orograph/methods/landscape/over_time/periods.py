"""The calendar: days since 1970, and the periods that they fall in."""

from datetime import date, timedelta

import numpy as np

from orograph.errors import LimitError
from orograph.graph.arrays import Longs

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_DAYS = {"day": 1, "week": 7}
_A_MONDAY = 4  # 5 January 1970.


def as_date(day: int) -> date:
    return date(1970, 1, 1) + timedelta(int(day))


def period_starts(first: int, last: int, every: str) -> Longs:
    """Return the first day of each period from day `first` to day `last`, and of the next one."""
    if step := _DAYS.get(every):
        return np.arange(first - (first - _A_MONDAY) % step, last + step + 1, step)
    step = _MONTHS[every]
    begin, end = np.array([first, last], "datetime64[D]").astype("datetime64[M]").astype(np.int64)
    months = np.arange(begin - begin % step, end + step + 1, step)
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def require_few_periods(starts: Longs, days: Longs, rows: Longs, every: str, most: int) -> None:
    """Stop the run if there are more than `most` periods, and say where most dates lie.

    `days` are in order, each with its number of `rows`.
    """
    if len(starts) - 1 <= most:
        return
    middle = days[np.searchsorted(np.cumsum(rows), rows.sum() * np.array([0.01, 0.99]))]
    raise LimitError(
        f"The dates run from {as_date(days[0])} to {as_date(days[-1])}, which makes "
        f"{len(starts) - 1:,} {every}s, and the limit is {most:,}. 98% of the rows are from "
        f"{as_date(middle[0])} to {as_date(middle[1])}. Leave stray dates out with --where, choose "
        "a longer --every, or raise --max-periods."
    )


def period_name(start: date, every: str) -> str:
    """Return a period's name, such as 2016, 2016 Q3, 2016-07, or a day's or week's first date."""
    if every == "quarter":
        return f"{start.year} Q{(start.month + 2) // 3}"
    return start.isoformat()[: {"year": 4, "month": 7}.get(every)]
