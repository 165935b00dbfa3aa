"""Matrix Market, read by SciPy. Rows and columns are numbered from 1, as in the file."""

import io
import re

from orograph.errors import InputError
from orograph.io.formats.networks.network import require_plausible_vertex_count
from orograph.io.formats.networks.sparse import sparse_table
from orograph.io.table import Table


def read_matrix_market(name: str, text: str) -> Table:
    from scipy import io as scipy_io
    from scipy import sparse

    banner, _, body = text.lstrip().partition("\n")
    # Some collections write the banner with one %.
    banner = "%%MatrixMarket " + " ".join(banner.lower().split()[1:])
    body = body.replace("\u00a0", " ").rstrip("\x1a\0 \t\n") + "\n"
    # SciPy stops at the first character that is no part of a number, and so would read 2,5 as 2.
    odd = r"[^-+0-9\s]" if " integer " in banner else r"[^-+0-9.eE\s]"
    if found := re.search(rf"(?m)^(?!%).*?{odd}", body):
        line = text.count("\n", 0, text.index("%")) + body.count("\n", 0, found.start()) + 2
        raise InputError(f"{name}, line {line:,}: this is no number of the matrix's type. Fix it.")
    content = f"{banner}\n{body}".encode()
    try:
        rows, columns, entries, *_ = scipy_io.mminfo(io.BytesIO(content))
        if entries > len(content):
            raise ValueError(f"it declares {entries:,} entries, more than it can hold")
        require_plausible_vertex_count(name, max(rows, columns), len(content))
        matrix = sparse.coo_array(scipy_io.mmread(io.BytesIO(content)))
    except InputError:
        raise
    except (ValueError, OverflowError, IndexError) as error:
        raise InputError(
            f"{name} is a damaged Matrix Market file: {str(error)[:200].rstrip('.')}. Write it again."
        ) from None
    return sparse_table(name, matrix, first_id=1)
