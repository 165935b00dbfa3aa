"""One text file among those that make a table."""

from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from orograph.io.formats.text.baskets import PER_FILE
from orograph.io.formats.text.layout import Layout
from orograph.io.table import Table


@dataclass(frozen=True)
class TextFile:
    """What a parser needs to know of one file of a table."""

    name: str
    layout: Layout
    columns: tuple[str, ...]  # Of the whole table.
    partition: dict[str, str]  # From the key=value folders above it.
    can_be_split: bool
    place: int  # Among the table's files.

    def completed(self, table: pa.Table) -> pa.Table:
        """Return this file's rows with the whole table's columns, partition columns included.

        Basket numbers are offset, so that they differ from those of the other files.
        """
        own = {name.casefold(): table[name] for name in table.column_names}
        if self.layout.holds_baskets:
            own["basket"] = pc.add(own["basket"], self.place * PER_FILE).cast(pa.string())
        columns = [
            own[name.casefold()]
            if name.casefold() in own
            else pa.repeat(pa.scalar(self.partition.get(name), pa.string()), table.num_rows)
            for name in self.columns
        ]
        return pa.table(columns, names=self.columns)


class Parsed(NamedTuple):
    """A parsed table, with counts of comment lines, multi-line rows and lines of totals."""

    table: Table
    comments: int
    line_breaks: int
    totals: int = 0
