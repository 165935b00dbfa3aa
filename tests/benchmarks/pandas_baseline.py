"""What --join, --where and an aggregate replace: `pandas_baseline.py GROCERY OUT`.

It writes the follows and the heights that `peaks` then reads.
"""

import sys
from pathlib import Path

import pandas as pd

grocery, out = map(Path, sys.argv[1:])
columns = ["basket_id", "product_id", "quantity", "sales_value"]
sales = pd.read_parquet(grocery / "transactions.parquet", columns=columns)
products = pd.read_parquet(grocery / "products.parquet", columns=["product_id", "product_category"])
rows = sales[sales["quantity"] > 0].merge(products, how="left", on="product_id")
rows[["basket_id", "product_category"]].to_parquet(out / "follows.parquet", index=False)
rows.groupby("product_category", as_index=False)["sales_value"].sum().to_parquet(
    out / "heights.parquet"
)
