"""`--name-regions`: the column `about` of a map's areas, and the table `region_terms`.

It needs only a map's tables, so `orograph report` can name a saved map anew.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import Ints
from orograph.ids import find_ids, one_array
from orograph.io import column_names
from orograph.io.inputs.side_readers import read_side_table
from orograph.io.inputs.side_sources import source_and_column
from orograph.io.inputs.side_tables import SideTable
from orograph.io.stores.locations import locate
from orograph.journal import warn
from orograph.methods.landscape.map.terms import Terms, category_terms, typical_terms, word_terms
from orograph.options.shared import SideSource, TextOptions
from orograph.report.names import name_column

# The tables that `name_areas` reads, where a map has them.
NAMED_FROM = ("places", "attributes", "continents", "regions", "subregions")

_KINDS = ("continent", "region", "subregion")
_BETWEEN_TERMS = " · "
_A_WORD = r"(^|[^\pL\pN])\pL{2,}($|[^\pL\pN])"  # Which codes such as 007 and B12 lack.


class Naming(NamedTuple):
    """What --name-regions asks for."""

    by: Literal["default", "summit", "words", "layer", "table"]
    layer: str | None = None
    table: SideTable | None = None


def read_naming(given: SideSource | None, layers: Sequence[str], options: TextOptions) -> Naming:
    """Return what the value of --name-regions stands for, given the names of the map's layers."""
    if given is None:
        return Naming("default")
    if isinstance(given, str):
        if given in ("summit", "words"):
            return Naming("summit" if given == "summit" else "words")
        if same := [name for name in layers if name.casefold() == given.casefold()]:
            return Naming("layer", given if given in same else same[0])
        if not _may_be_a_table(given):
            known = f"one of the layers ({', '.join(layers)})" if layers else "a layer's name"
            raise InputError(
                f"--name-regions is {quoted(given)}, which is no layer of this map and no file. "
                f"Give summit, words, {known}, or a table of members and names."
            )
    return Naming("table", table=read_side_table(given, "name", options))


def _may_be_a_table(text: str) -> bool:
    """Return False for a bare word that names no file. The reader judges all else."""
    path = str(source_and_column(text)[0])
    return any(sign in path for sign in "/.:*") or (bool(path.strip()) and locate(path).exists())


def name_areas(
    tables: Mapping[str, pa.Table], layers: Sequence[Mapping[str, Any]], naming: Naming
) -> tuple[dict[str, pa.Table], dict[str, Any]]:
    """Return the areas' tables with `about`, and what run.json says of the names.

    `layers` are as run.json describes them. With words or a layer there is also `region_terms`.
    """
    require_categories(naming, layers)
    places = tables["places"]
    record: dict[str, Any] = {"by": naming.by, "is_default": naming.by == "default"}
    if naming.by == "default":
        text = (one["name"] for one in layers if _is_text(one, tables["attributes"]))
        naming = Naming("layer", first) if (first := next(text, None)) else Naming("summit")
        record["by"] = naming.by
    named: dict[str, pa.Table] = {}
    rows = []
    if naming.table:
        record["source"] = naming.table.record.get("source", naming.table.table.name)
        rows = _names_by_hand(naming.table, places)
    elif naming.by != "summit":
        record |= {"layer": naming.layer} if naming.layer else {}
        named["region_terms"] = _region_terms(_terms_of(naming, tables, layers), places)
        rows = named["region_terms"].to_pylist()
        if not rows and not record["is_default"]:
            warn("--name-regions found nothing typical of any region, so all keep their summits.")
    terms: dict[tuple[str, int], list[str]] = {}
    for row in rows:
        terms.setdefault((row["kind"], row["number"]), []).append(row["term"])
    for kind in _KINDS:
        if (areas := tables.get(f"{kind}s")) is not None:  # Version 0.1 has only regions.
            about = [_BETWEEN_TERMS.join(terms.get((kind, n), ())) for n in areas[kind].to_pylist()]
            areas = areas.select([name for name in areas.column_names if name != "about"])
            column = pa.array([text or None for text in about], pa.string())
            named[f"{kind}s"] = areas.append_column("about", column)
    return named, record


def require_categories(naming: Naming, layers: Sequence[Mapping[str, Any]]) -> None:
    """Stop if the regions are to be named by a layer of numbers."""
    if any(one["name"] == naming.layer and one["kind"] == "number" for one in layers):
        raise InputError(
            f"The layer {quoted(naming.layer)} has numbers, which cannot name regions. Give "
            "--name-regions a layer of categories."
        )


def _is_text(layer: Mapping[str, Any], attributes: pa.Table) -> bool:
    """Return whether a layer's categories are words, and neither codes nor from a saved run."""
    is_of_run = layer["name"].endswith(f" {layer['column']}")  # As in "island label".
    if layer["kind"] == "number" or is_of_run:
        return False
    if column_names.words(layer["column"])[-1:] in (("id",), ("code",), ("zip",)):
        return False
    texts = category_terms(one_array(attributes[layer["name"]])).texts
    return bool((pc.mean(pc.match_substring_regex(texts, _A_WORD)).as_py() or 0) > 0.5)


def _terms_of(
    naming: Naming, tables: Mapping[str, pa.Table], layers: Sequence[Mapping[str, Any]]
) -> Terms:
    """Return the terms of each row of `places`."""
    places = tables["places"]
    if naming.layer is None:
        return word_terms(one_array(name_column(places)))
    attributes = tables["attributes"]
    row = find_ids(places["id"], one_array(attributes["id"]))
    terms = category_terms(one_array(attributes[naming.layer]).take(row))
    # A bare 7 says nothing on a map, but "community 7" does.
    return terms._replace(
        texts=pc.if_else(
            pc.utf8_is_digit(terms.texts),
            pc.binary_join_element_wise(naming.layer, terms.texts, " "),
            terms.texts,
        )
    )


def _region_terms(terms: Terms, places: pa.Table) -> pa.Table:
    """Return the typical terms of all areas. A subregion is compared with its own region."""

    def numbers(kind: str) -> Ints:
        return np.asarray(places[kind].fill_null(0).to_numpy())

    parts = []
    for kind in (kind for kind in _KINDS if kind in places.column_names):
        around = numbers("region") if kind == "subregion" else np.zeros(len(places), np.int32)
        found = typical_terms(terms, numbers(kind), around)
        parts.append(found.add_column(0, "kind", pa.repeat(kind, len(found))))
    return pa.concat_tables(parts)


def _names_by_hand(given: SideTable, places: pa.Table) -> list[dict[str, Any]]:
    """Return the regions' names in a table of pairs of a member (an id or label) and a name."""
    pairs, source = given.table.to_arrow(), given.table.name
    member, name = (pc.utf8_trim_whitespace(pairs[c].cast(pa.string())) for c in ("id", "name"))
    keys = [key for key in ("id", "label") if key in places.column_names]
    found = [pc.index_in(member, one_array(places[key].cast(pa.string()))) for key in keys]
    # A label may be another place's id, so the column that fits more of the rows goes first.
    place = pc.coalesce(*sorted(found, key=lambda rows: rows.null_count))
    if place.null_count == len(place):
        raise InputError(
            f"{source} names none of the places, such as {quoted(places['id'][0].as_py())}. Give "
            "it a member's id or label in the first column, and its region's name in the second."
        )
    if place.null_count:
        warn(
            f"The map lacks {counted(place.null_count, 'member')} of {source}, such as "
            f"{quoted(member.filter(place.is_null())[0].as_py())}. Their names are not used."
        )
    regions = places["region"].take(place).to_pylist()
    named = dict.fromkeys(pair for pair in zip(regions, name.to_pylist(), strict=True) if all(pair))
    if extra := len(named) - len({region for region, _ in named}):
        warn(
            f"{source} has {counted(extra, 'name')} for a region that an earlier row names. Such "
            "a region shows them all."
        )
    return [{"kind": "region", "number": region, "term": text} for region, text in named]
