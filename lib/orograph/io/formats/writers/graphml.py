"""GraphML, with each column as an attribute of its own type: text stays text."""

import pyarrow as pa

from orograph.io.formats.writers.text import as_bytes, as_text, joined, repaired

# XML has no way to write most control characters, so they appear as escapes, such as \x01.
_ESCAPES = {
    **{code: ascii(chr(code))[1:-1] for code in (*range(32), 0xFFFE, 0xFFFF)},
    **{ord(character): f"&#{ord(character)};" for character in '&<>"\t\n\r'},
}
_HAS_ESCAPE = r'[\x00-\x1f&<>"\x{fffe}\x{ffff}]'


def graphml_file(nodes: pa.Table, edges: pa.Table, is_directed: bool) -> bytes:
    """Return a graph as GraphML, given `nodes` with id and `edges` with src and dst."""
    node_keys, node_data = _attributes("node", nodes.drop_columns(["id"]))
    edge_keys, edge_data = _attributes("edge", edges.drop_columns(["src", "dst"]))
    id_, src, dst = map(_escaped, (nodes["id"], edges["src"], edges["dst"]))
    head = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{node_keys}{edge_keys}<graph edgedefault="{"" if is_directed else "un"}directed">\n'
    )
    return b"".join(
        (
            head.encode(),
            as_bytes(joined('<node id="', id_, '">', *node_data, "</node>\n")),
            as_bytes(
                joined('<edge source="', src, '" target="', dst, '">', *edge_data, "</edge>\n")
            ),
            b"</graph>\n</graphml>\n",
        )
    )


def _attributes(domain: str, table: pa.Table) -> tuple[str, list[pa.Array]]:
    """Return the columns' <key> lines, and each column's <data> elements ("" if null)."""
    keys, elements = "", []
    for place, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        key = f"{domain[0]}{place}"
        keys += (
            f'<key id="{key}" for="{domain}" attr.name="{name.translate(_ESCAPES)}" '
            f'attr.type="{_type_of(column.type)}"/>\n'
        )
        elements.append(joined(f'<data key="{key}">', _escaped(column), "</data>").fill_null(""))
    return keys, elements


def _type_of(kind: pa.DataType) -> str:
    if pa.types.is_integer(kind):
        return "long"
    if pa.types.is_floating(kind):
        return "double"
    return "boolean" if pa.types.is_boolean(kind) else "string"


def _escaped(column: pa.ChunkedArray) -> pa.Array:
    return repaired(as_text(column), _HAS_ESCAPE, lambda text: text.translate(_ESCAPES))
