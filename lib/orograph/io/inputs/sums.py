"""Sums and means that do not depend on the order of the rows, their partitions or the engine.

Heights tie, and ties decide peaks, but a sum of floats changes with the order of its terms. So each
float becomes two integers, its first 15 decimal digits and the next 15, counted from the largest
number in the column. Those add up exactly, and are rounded once. A number that was written with
few digits, such as a price, is taken as written: 0.1 + 0.2 ties with 0.3.
"""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

import numpy as np
import pyarrow as pa

from orograph.errors import InputError
from orograph.io.table import Table

_DIGITS = 15  # A float holds any integer of so many digits.
_MOST_DECIMALS = 290  # Past that, a power of ten would not fit a float.
_EXACT_POWERS = np.array([float(10**n) for n in range(23)])  # Those that a float holds exactly.
_EXACT = pa.decimal128(38, 0)


def exact_sums(table: Table, keys: Sequence[str], is_mean: bool = False) -> pa.Table:
    """Return each group's keys and, as `value`, the sum or mean of its finite numbers in `value`.

    Sums of integers are integers, where they all fit 64 bits.
    """
    is_whole = pa.types.is_integer(table.type_of("value"))
    if is_whole:
        found = table.cast("value", _EXACT).group(keys, sum=("sum", "value"), rows=("count", "*"))
        groups = found.drop_null("sum").to_arrow()
        sums, unit = _integers(groups["sum"]), 1
    else:
        groups, sums, unit = _sums_of_floats(table, keys)
    if is_whole and not is_mean and all(abs(total) < 2**63 for total in sums):
        return _with_values(groups, keys, pa.array(sums, pa.int64()))
    rows = groups["rows"].to_pylist() if is_mean else [1] * len(sums)
    try:  # Python rounds the quotient of two integers correctly, however long they are.
        values = [total / (unit * count) for total, count in zip(sums, rows, strict=True)]
    except OverflowError:
        raise InputError(
            f"A sum in {table.name} is too large for a float. Scale it down."
        ) from None
    return _with_values(groups, keys, pa.array(values, pa.float64()))


def with_products(factors: Sequence[str], rows: pa.Table) -> pa.Table:
    """Multiply the column `value` by the columns `factors`, and drop those.

    A product is rounded to 15 digits, so that 3 times 0.1 is 0.3, as it would be written.
    """
    with np.errstate(all="ignore"):  # An infinite product is refused later, with its row.
        columns = [rows[name].to_numpy() for name in ("value", *factors)]
        product = np.prod(columns, axis=0, dtype=np.float64)
        decimals = _DIGITS - 1 - np.floor(np.log10(np.abs(product)))
        can_round = (decimals >= 0) & (decimals < len(_EXACT_POWERS))
        scale = _EXACT_POWERS[np.where(can_round, decimals, 0).astype(np.int64)]
        rounded = np.where(can_round, np.rint(product * scale) / scale, product)
    return rows.drop_columns(["value", *factors]).append_column("value", pa.array(rounded))


def _with_values(groups: pa.Table, keys: Sequence[str], values: pa.Array) -> pa.Table:
    return pa.table({**{key: groups[key] for key in keys}, "value": values})


def _sums_of_floats(table: Table, keys: Sequence[str]) -> tuple[pa.Table, list[int], int]:
    """Return the groups with their `rows`, their sums as integers, and what to divide those by."""
    ends = table.group([], least=("min", "value"), most=("max", "value")).to_arrow().to_pylist()[0]
    largest = max(abs(end or 0) for end in ends.values())
    decimals = min(_DIGITS - 1 - Decimal(largest).adjusted(), _MOST_DECIMALS)
    parts = table.map_batches(partial(_in_two_parts, decimals))
    exact = parts.cast("high", _EXACT).cast("low", _EXACT)
    found = exact.group(keys, high=("sum", "high"), low=("sum", "low"), rows=("count", "*"))
    groups = found.drop_null("high").to_arrow()
    pairs = zip(_integers(groups["high"]), _integers(groups["low"]), strict=True)
    exponent = decimals + _DIGITS
    sums = [(high * 10**_DIGITS + low) * 10 ** max(-exponent, 0) for high, low in pairs]
    return groups, sums, 10 ** max(exponent, 0)


def _in_two_parts(decimals: int, rows: pa.Table) -> pa.Table:
    """Replace `value` by two integers, so that it is (high + low / 10**15) / 10**decimals."""
    values, scale = rows["value"].to_numpy(), float(Decimal(10) ** decimals)
    high = np.rint(values * scale)
    low = np.rint((values - high / scale) * scale * 10**_DIGITS)
    rows = rows.drop_columns("value").append_column("high", pa.array(high.astype(np.int64)))
    return rows.append_column("low", pa.array(low.astype(np.int64)))


def _integers(decimals: pa.ChunkedArray) -> list[int]:
    return list(map(int, decimals.cast(pa.string()).to_pylist()))
