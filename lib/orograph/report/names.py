"""What to call a node: its label, or else its id."""

from collections.abc import Iterable, Mapping
from typing import Any

from orograph.io.table import Table


def name_in(row: Mapping[str, Any]) -> str:
    return row.get("label") or str(row["id"])


def names_of(nodes: Table, ids: Iterable[Any]) -> dict[Any, str]:
    """Look a few ids up in a table with the columns id and, perhaps, label."""
    names = {id_: str(id_) for id_ in ids if id_ is not None}
    if "label" not in nodes.columns or not names:
        return names
    rows = nodes.select(id="id", label="label").rows_with("id", list(names)).to_pylist()
    return names | {row["id"]: row["label"] for row in rows if row["label"] is not None}
