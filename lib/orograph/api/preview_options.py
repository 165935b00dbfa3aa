"""The options of `preview`."""

from collections.abc import Sequence
from dataclasses import field
from typing import Annotated, Literal

from orograph.options.declaration import Option, column, input_table
from orograph.options.shared import (
    ANY_TABLE,
    LABEL_COLUMN,
    EdgeColumns,
    ReadsNumbers,
    Source,
    SplitsAccounts,
)


class NamesColumns(EdgeColumns, SplitsAccounts):
    """The commands' own options for their columns."""

    follower: Annotated[str | None, column("The column of followers.")] = None
    account: Annotated[str | None, column("The column of what they follow.")] = None
    actor: Annotated[str | None, column("The column of actors or authors.")] = None
    informer: Annotated[str | None, column("The column of those whom they act on.")] = None
    artifact: Annotated[str | None, column("The column of what they made.")] = None
    time: Annotated[str | None, column("The column of times.")] = None
    label_column: Annotated[str | Sequence[str] | None, LABEL_COLUMN] = None


class PreviewOptions(NamesColumns, ReadsNumbers):
    """Show how a table is read: its format, columns, first rows and warnings."""

    table: Annotated[Source, input_table(f"The table: {ANY_TABLE}.", "TABLE")] = field(
        kw_only=False
    )
    for_: Annotated[
        Literal[
            "peaks",
            "project",
            "similar",
            "timeline",
            "rng",
            "islands",
            "noderank",
            "pag",
            "communities",
            "study landscape",
            "study stability",
            "study noderank",
            "study pag",
            "study communities",
        ]
        | None,
        Option(
            "The command to read it for. Default: the one that its columns suggest.",
            "COMMAND",
            "Input",
        ),
    ] = None
