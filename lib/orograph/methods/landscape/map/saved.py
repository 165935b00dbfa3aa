"""New layers, names of regions, a title or nouns for a map that has been computed."""

from collections.abc import Mapping
from typing import Any

from orograph.errors import InputError
from orograph.io.inputs.pairs import id_columns
from orograph.io.table import ArrowTable
from orograph.methods.landscape.map.layers import read_layers, with_layers
from orograph.methods.landscape.map.naming import NAMED_FROM, Naming, name_areas, read_naming
from orograph.methods.landscape.map.options import DescribesMap
from orograph.options.declaration import names_in
from orograph.options.shared import TextOptions
from orograph.report.nouns import nouns_of, renamed
from orograph.runs.result import Result
from orograph.runs.running import running


def with_new_description(result: Result, options: DescribesMap) -> Result:
    """Return the result with its map described as the options say. No layout is computed."""
    record, tables = result.run, dict(result._tables)
    if "places" not in tables:
        flag = options.changed(names_in(DescribesMap))[0]
        raise InputError(f"{flag} is for a map, and this run has none. Run it again with --map.")
    places = tables["places"].count()
    if "map" not in record:  # An earlier release saved it.
        record["map"] = {
            "places": places,
            "left_out": tables["nodes"].count() - places,
            "title": None,
            "nouns": nouns_of(record["options"], None),
            "layers": [],
            "like": None,
        }
    about = record["map"]
    about["nouns"] = renamed(about["nouns"], options.nouns)
    if options.title is not None:
        about["title"] = options.title or None
    record["options"] |= {
        "title": about["title"],
        "nouns": options.nouns or record["options"].get("nouns"),
    }
    if not options.attributes and options.name_regions is None:
        return type(result)(record, tables)
    with running(options):
        if options.attributes:
            layers = read_layers(
                options.layer_sources, TextOptions(), id_columns(record["options"])
            )
            old = tables.get("attributes", tables["places"].select(id="id")).to_arrow()
            attributes, about["layers"] = with_layers(old, about["layers"], layers)
            tables["attributes"] = ArrowTable("attributes", attributes)
            record["counts"]["attributes"] = places
        if naming := _naming(options, about):
            read = {name: tables[name].to_arrow() for name in NAMED_FROM if name in tables}
            named, about["region_names"] = name_areas(read, about["layers"], naming)
            tables.pop("region_terms", None)
            record["counts"].pop("region_terms", None)
            tables |= {name: ArrowTable(name, table) for name, table in named.items()}
            record["counts"] |= {name: len(table) for name, table in named.items()}
    return type(result)(record, tables)


def _naming(options: DescribesMap, about: Mapping[str, Any]) -> Naming | None:
    """Return how to name the regions now, or None if new layers leave the saved names as they are."""
    saved = about.get("region_names", {"is_default": True})
    if options.name_regions is not None or saved["is_default"]:
        layers = [layer["name"] for layer in about["layers"]]
        return read_naming(options.name_regions, layers, TextOptions())
    return Naming("layer", saved["layer"]) if saved["by"] == "layer" else None
