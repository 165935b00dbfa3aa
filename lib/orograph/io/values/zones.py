"""Time zones: those written as names, such as PDT, and the way between UTC and a zone's clocks."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import Flags, Longs
from orograph.io.masks import flags, matches

DAY = 86_400_000_000  # Microseconds.
_RULED = np.array(["1700", "2200"], "datetime64[us]").astype(np.int64)  # Within what pandas holds.

# CST, IST and AST are missing: each is the usual name of zones that are hours apart.
_OFFSETS = {
    "UT": "+0000", "UTC": "+0000", "GMT": "+0000", "WET": "+0000", "WEST": "+0100", "BST": "+0100",
    "CET": "+0100", "CEST": "+0200", "MEZ": "+0100", "MESZ": "+0200", "EET": "+0200",
    "EEST": "+0300", "MSK": "+0300", "WAT": "+0100", "CAT": "+0200", "SAST": "+0200",
    "EAT": "+0300", "PKT": "+0500", "WIB": "+0700", "HKT": "+0800", "SGT": "+0800",
    "AWST": "+0800", "JST": "+0900", "KST": "+0900", "ACST": "+0930", "ACDT": "+1030",
    "AEST": "+1000", "AEDT": "+1100", "NZST": "+1200", "NZDT": "+1300", "HST": "-1000",
    "AKST": "-0900", "AKDT": "-0800", "PST": "-0800", "PDT": "-0700", "MST": "-0700",
    "MDT": "-0600", "CDT": "-0500", "EST": "-0500", "EDT": "-0400", "NST": "-0330",
    "NDT": "-0230", "BRT": "-0300",
}  # fmt: skip
_CLOCK = r"\d:\d\d(?:[.,]\d+)?(?: ?[AaPp]\.?[Mm]\.?)?"
_REWRITES = (
    (r" \([^()]*\)$|\[\w+/\S+\]$", ""),  # JavaScript and Java add the zone's name.
    (r"( [-+]\d{4}) (?:[A-Z]{3,5}|[-+]\d+)$", r"\1"),  # So does Go.
    # Twitter and Unix's date put the year last.
    (r"^(\w{3} \w{3} \d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$", r"\1 \3 \2"),
    (r"(?:GMT|UTC)([-+])(\d)((?::\d\d)?)$", r"\10\2\3"),
    (r"(?:GMT|UTC)([-+]\d)", r"\1"),
)


def with_offsets(text: pa.Array) -> tuple[pa.Array, Flags]:
    """Return the times with offsets for their zones' names, and which have a name that gives none."""
    for pattern, replacement in _REWRITES:
        if matches(text, pattern).any():  # Looking is far quicker than replacing.
            text = pc.replace_substring_regex(text, pattern, replacement)
    time, zone = pc.extract_regex(text, rf"^(?P<time>.*{_CLOCK}) (?P<zone>[A-Z]{{2,5}})$").flatten()
    offset = pa.array(_OFFSETS.values()).take(pc.index_in(zone, pa.array(list(_OFFSETS))))
    is_name = pc.match_substring_regex(zone, "T$|^[A-Z]{3}").fill_null(False)  # Not AM or PM.
    rewritten = pc.coalesce(pc.binary_join_element_wise(time, offset, " "), text)
    return rewritten, flags(is_name) & flags(offset.is_null())


def to_local(instants: Longs, zone: str | None) -> Longs:
    """Return what a zone's clocks show at these microseconds since 1970. None is UTC."""
    return instants + _offsets(instants, zone) if zone else instants


def to_utc(clock: Longs, zone: str | None) -> Longs:
    """Return the instants at which a zone's clocks show these times.

    As in Spark and Python, a time that is skipped or shown twice has the offset before the change.
    """
    if not zone:
        return clock
    before, after = _offsets(clock - DAY, zone), _offsets(clock + DAY, zone)
    is_after = (_offsets(clock - before, zone) != before) & (_offsets(clock - after, zone) == after)
    return clock - np.where(is_after, after, before)


def _offsets(instants: Longs, zone: str) -> Longs:
    """Return the zone's offset from UTC at each instant. Both are in microseconds."""
    utc = np.clip(instants, *_RULED).astype("datetime64[us]")
    local = pd.DatetimeIndex(utc, tz="UTC").tz_convert(zone).tz_localize(None)
    offsets: Longs = (local.to_numpy() - utc).astype(np.int64)
    return offsets
