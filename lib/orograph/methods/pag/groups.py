"""The groups that the user gives: in a side table, or in columns of the bibliography."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError, counted, quoted
from orograph.graph.csr import distinct_pairs
from orograph.ids import number_ids
from orograph.io.inputs.side_readers import read_side_table
from orograph.io.inputs.side_tables import SideTable
from orograph.io.table import ArrowTable
from orograph.io.values.ids import with_ids
from orograph.io.values.lists import exploded
from orograph.journal import warn
from orograph.methods.pag.corpus import Bibliography
from orograph.methods.pag.kernels.rounds import Grouping, no_groups
from orograph.options.shared import SideSource, TextOptions


@dataclass(frozen=True)
class Groups:
    """The groups' ids, and the artifacts' memberships by group number."""

    ids: pa.Array
    grouping: Grouping


def numbered(grouping: Grouping) -> Groups:
    """Return groups that have no names, with the ids 1, 2, ..."""
    return Groups(pa.array(np.arange(1, grouping.groups + 1)), grouping)


def read_groups(
    source: SideSource | None, bibliography: Bibliography, text: TextOptions
) -> SideTable | None:
    """Return a row for each membership, from --group-by or --groups, or None without either."""
    if bibliography.group_roles:
        return _from_columns(bibliography)
    if source is None:
        return None
    side = read_side_table(source, "group", text, bibliography.artifact_column)
    return side.with_step(lambda table: exploded(table, "group", "id", None))


def match_groups(side: SideTable | None, artifact_ids: pa.Array) -> Groups:
    """Return the groups of these artifacts, and count the rows left out in `side.record`."""
    if side is None:
        return numbered(no_groups())
    table, artifact = side.rows_of(artifact_ids)
    if not len(artifact):
        raise InputError(
            f"{table.name} has a group for none of the artifacts, such as "
            f"{quoted(artifact_ids[0].as_py())}. Its first column must hold them, written as in the "
            f"input; {quoted(side.record['columns']['id'])} was read as that column."
        )
    names = with_ids(table, "group").data["group"]
    if names.null_count == len(names):
        raise InputError(f"In {table.name} the group of every artifact is empty. Check the column.")
    ids, group = number_ids(names.drop_null())
    grouping = Grouping(*distinct_pairs(artifact[np.array(names.is_valid())], group), len(ids))
    unknown = side.record.pop("rows_for_other_ids")
    side.record["duplicate"] = len(group) - len(grouping.group)
    side.record["dropped"] = {"for_unknown_artifacts": unknown, "with_no_group": names.null_count}
    if unknown:
        warn(f"{table.name}: left out {counted(unknown, 'group row')} for unknown artifacts.")
    if alone := count_ungrouped(grouping, len(artifact_ids)):
        warn(f"{table.name} has no group for {counted(alone, 'artifact')}. Each is its own group.")
    return Groups(ids, grouping)


def count_ungrouped(grouping: Grouping, artifacts: int) -> int:
    return int((np.bincount(grouping.artifact, minlength=artifacts) == 0).sum())


def _from_columns(bibliography: Bibliography) -> SideTable:
    """Return the distinct memberships in the --group-by columns. Several are joined by ' / '."""
    parts = {f"group_{n}": role for n, role in enumerate(bibliography.group_roles)}
    if len(parts) == 1:
        table = bibliography.table.select(id="artifact", group=bibliography.group_roles[0])
        table = with_ids(exploded(table, "group", "id", None), "id", "group")
    else:
        table = with_ids(bibliography.table.select(id="artifact", **parts), "id", *parts)
    # A group is repeated for each of the artifact's actors, and that is no duplicate.
    rows = table.distinct().to_arrow()
    if len(parts) > 1:
        joined = pc.binary_join_element_wise(*(rows[p].cast(pa.string()) for p in parts), " / ")
        rows = pa.table({"id": rows["id"], "group": joined})
    table = ArrowTable(table.name, rows.filter(rows["id"].is_valid()))
    return SideTable("group", table, {"source": bibliography.authorships.record["source"]}, None)
