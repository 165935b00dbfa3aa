"""The exports of Scopus, Web of Science, OpenAlex and PubMed, with a paper's authors in one cell."""

from dataclasses import replace
from typing import NamedTuple

import pyarrow as pa

from orograph.io import column_names
from orograph.io.formats.text.rows import typed_ids
from orograph.io.schema.sample import Sample
from orograph.io.table import Table
from orograph.io.values.lists import split_cells

_MOST_LABELLED_ROWS = 200_000  # The names are matched on the driver, row by row.
PLACEHOLDERS = ["[No author name available]", "[No author id available]", "[Anonymous]"]


class Export(NamedTuple):
    """How to recognise one source's export, and which of its columns to read.

    Column names are as `column_names.spelt` gives them, the best first.
    """

    source: str
    signs: tuple[str, ...]  # One of these shows the source.
    ids: tuple[str, ...]  # Of authors. They tell namesakes apart.
    names: tuple[str, ...]
    papers: tuple[str, ...]
    separator: str


_EXPORTS = (
    Export(
        "Scopus", ("authorsid", "eid"), ("authorsid",), ("authors",), ("eid", "doi", "title"), ";"
    ),
    Export(
        "Web of Science",
        ("ut", "utuniquewosid", "pt", "articletitle"),
        (),
        ("af", "authorfullnames", "au", "authors"),
        ("ut", "utuniquewosid", "di", "doi", "ti", "articletitle"),
        ";",
    ),
    Export(
        "OpenAlex",
        ("authorshipsauthorid", "authorshipsauthordisplayname"),
        ("authorshipsauthorid",),
        ("authorshipsauthordisplayname",),
        ("id", "doi", "title", "displayname"),
        "|",
    ),
    Export("PubMed", ("nihmsid", "journalbook"), (), ("authors",), ("pmid", "doi", "title"), ","),
)


class FoundExport(NamedTuple):
    """A recognised export, with the names that its columns have in this table."""

    source: str
    actor: str
    artifact: str
    separator: str
    labels: str | None  # The column of names, if `actor` holds ids.


def find_export(sample: Sample) -> FoundExport | None:
    """Return the export whose columns the table has, or None."""
    by_name = {column_names.spelt(column): column for column in reversed(sample.table.columns)}

    def columns(wanted: tuple[str, ...]) -> list[str]:
        found = (by_name[name] for name in wanted if name in by_name)
        return [column for column in found if not sample.is_empty(column)]

    for export in _EXPORTS:
        ids, written, papers = map(columns, (export.ids, export.names, export.papers))
        if not (any(sign in by_name for sign in export.signs) and (ids or written) and papers):
            continue
        filled = [c for c in papers if len(sample.values(c)) == len(sample.cells(c))]
        actor = (ids or written)[0]
        separator = export.separator if ids else name_separator(sample, actor, export.separator)
        labels = written[0] if ids and written else None
        return FoundExport(export.source, actor, (filled or papers)[0], separator, labels)
    return None


def name_separator(sample: Sample, column: str, usual: str) -> str:
    """Return what separates the names in a column: the `usual` text, or a comma.

    Until 2023 Scopus wrote `Ash A., Birch B.`. A single name such as `Ash, A.` is no such list.
    """
    texts = sample.texts(column)
    has_commas = any("., " in text for text in texts) and not any(usual in text for text in texts)
    return "," if has_commas and usual == ";" else usual


def author_names(sample: Sample, found: FoundExport) -> pa.Table | None:
    """Return each author's id and label, from the rows whose two lists are equally long.

    Return None if the export has no such lists, or too many rows to match on the driver.
    """
    if found.labels is None or sample.table.count() > _MOST_LABELLED_ROWS:
        return None
    between = name_separator(sample, found.labels, found.separator)
    label_of: dict[str, str] = {}
    data = sample.table.select(ids=found.actor, names=found.labels).to_arrow()
    for ids, written in zip(data["ids"].to_pylist(), data["names"].to_pylist(), strict=True):
        ids, written = _items(ids, found.separator), _items(written, between)
        if len(ids) == len(written):
            for id_, name in zip(ids, written, strict=True):
                if id_ and name and id_ not in PLACEHOLDERS:
                    label_of[id_] = min(name, label_of.get(id_, name))  # Whatever the rows' order.
    return (
        pa.table({"id": typed_ids(label_of), "label": list(label_of.values())})
        if label_of
        else None
    )


def _items(cell: object, separator: str) -> list[str]:
    """Return the stripped items of a cell, which is a list or separated text."""
    items = (
        cell if isinstance(cell, list) else str(cell or "").rstrip(f"{separator} ").split(separator)
    )
    return [str(item or "").strip() for item in items]


def with_pubmed_lists(table: Table, column: str) -> Table:
    """Return the table with cells such as `Roe A, Lee D; Nap Study Group.` split into lists.

    Groups follow a semicolon, and `et al` is dropped.
    """

    def authors(cell: str | None) -> list[str]:
        people, *groups = (cell or "").removesuffix(".").split(";")
        return [name for name in (*people.split(","), *groups) if name.strip() != "et al"]

    def lists(cells: pa.Array) -> pa.Array:
        return pa.array(map(authors, cells.to_pylist()), pa.list_(pa.string()))

    return split_cells(table, column, lists)


def without_placeholders(table: Table) -> Table:
    """Return the table with placeholders such as `[Anonymous]` declared as missing values."""
    missing = [*table.details.get("missing", []), *PLACEHOLDERS]
    return replace(table, details={**table.details, "missing": missing})
