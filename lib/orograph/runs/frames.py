"""From Arrow to pandas, without a change of value."""

import pandas as pd
import pyarrow as pa


def pandas_frame(table: pa.Table) -> pd.DataFrame:
    """Return the table in pandas, with nullable types for integers and booleans that have nulls.

    Integers with a null would otherwise become floats, which round long ids.
    """
    frame = table.replace_schema_metadata().to_pandas()
    for name, values in zip(table.column_names, table.columns, strict=True):
        if values.null_count and (nullable := _nullable(values.type)):
            frame[name] = nullable.__from_arrow__(values)
    return frame


def _nullable(kind: pa.DataType) -> pd.api.extensions.ExtensionDtype | None:
    if pa.types.is_integer(kind):
        return pd.UInt64Dtype() if kind == pa.uint64() else pd.Int64Dtype()
    return pd.BooleanDtype() if pa.types.is_boolean(kind) else None
