"""What a map's page calls its continents, regions and subregions, and what it says of them."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from orograph.io.table import Table
from orograph.report.cells import shown

_FIRM = 0.8  # Below this agreement between two seeds, the page says that borders are loose.
_AREAS = pa.schema(
    {"kind": pa.string(), "number": pa.int32(), "name": pa.string(), "terms": pa.string()}
)


def described_areas(tables: Mapping[str, Table]) -> pa.Table:
    """Return a row for each area that has an `about`: its kind, number, name and terms as text.

    Its name is its most typical term, with as many more as tell it from the larger areas.
    """
    terms = defaultdict[tuple[str, int], list[dict[str, Any]]](list)
    if "region_terms" in tables:
        for row in tables["region_terms"].to_arrow().sort_by("rank").to_pylist():
            terms[row["kind"], row["number"]].append(row)
    rows = []
    for kind in ("continent", "region", "subregion"):
        if f"{kind}s" not in tables or "about" not in tables[f"{kind}s"].columns:
            continue
        areas = tables[f"{kind}s"].to_arrow().sort_by([("size", "descending"), (kind, "ascending")])
        taken = defaultdict[int | None, Counter[str]](Counter)
        for area in areas.filter(areas["about"].is_valid()).to_pylist():
            own = terms[kind, area[kind]]
            # A subregion need differ only from the others of its region.
            rivals = taken[area["region"] if kind == "subregion" else None]
            name = _new_name([row["term"] for row in own] or [area["about"]], rivals)
            rows.append({"kind": kind, "number": area[kind], "name": name, "terms": _shares(own)})
    return pa.Table.from_pylist(rows, _AREAS)


def _new_name(terms: list[str], taken: Counter[str]) -> str:
    """Return the fewest first terms that are not `taken`, or all with a number, and take them."""
    names = [" · ".join(shown(term, 60) for term in terms[: n + 1]) for n in range(len(terms))]
    name = next((name for name in names if not taken[name]), names[-1])
    taken[name] += 1
    return name if taken[name] == 1 else f"{name} ({taken[name]})"


def _shares(terms: list[dict[str, Any]]) -> str:
    """Return an area's terms with their shares as one line of text, or "" if it has none."""
    listed = " · ".join(f"{shown(row['term'], 60)} {row['share']:.0%}" for row in terms)
    return listed and f"Typical of it: {listed}"


def names_legend(record: Mapping[str, Any], areas: pa.Table) -> str:
    """Return the legend's sentence on what the names in capitals are."""
    if not len(areas):
        return "Tints are regions, with the highest place in CAPITALS."
    naming = record["map"]["region_names"]
    by = {"words": " for their typical words", "table": ""}.get(
        naming["by"], f" for their typical {shown(naming.get('layer'), 40)}"
    )
    return f"Tints are regions, named in CAPITALS{by}, or else for the highest place."


def loose_borders(record: Mapping[str, Any]) -> str | None:
    """Return a sentence if another seed gives quite different regions. Older runs do not know."""
    agreement = record.get("map", {}).get("agreement")
    if not agreement or agreement["regions"] >= _FIRM:
        return None
    return (
        "Borders are loose: drawn again from the same data, many would run elsewhere. Two "
        f"drawings agree by {agreement['regions']:.2f}, where 1 is the same regions and 0 is chance."
    )
