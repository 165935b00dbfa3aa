"""--join with an aggregate: its time beside pandas, and the driver's memory on Spark."""

import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tests.benchmarks.harness import SHARED, main, orograph, print_table, python

GROCERY = SHARED / "grocery"
ROLES = ("--follower", "basket_id", "--account", "product_category")
QUESTION = (*ROLES, "--where", "quantity > 0", "--heights", "sum(sales_value)")
BASKETS, CATEGORIES, ROWS_PER_FILE = 10_000, 100, 1_000_000


def grocery(repeats=5):
    """Leaders by revenue in one command, and by pandas followed by `peaks` on what it writes."""
    times = {"one command": [], "pandas": [], "peaks after it": []}
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(repeats + 1):  # The first round compiles the kernels, and does not count.
            tables = GROCERY / "transactions.parquet", "--join", GROCERY / "products.parquet"
            ours, record = orograph("peaks", *tables, *QUESTION)
            prepared = python("pandas_baseline.py", GROCERY, folder)
            heights = "--heights", Path(folder, "heights.parquet")
            after, theirs = orograph("peaks", Path(folder, "follows.parquet"), *ROLES, *heights)
            assert record["counts"]["leaders"] == theirs["counts"]["leaders"]
            for seconds, measured in zip(times.values(), (ours, prepared, after), strict=True):
                seconds.append(measured.seconds)
    one, pandas, peaks = medians = [median(seconds[1:]) for seconds in times.values()]
    row = {name: f"{seconds:.2f} s" for name, seconds in zip(times, medians, strict=True)}
    print_table([row | {"ratio": f"{one / (pandas + peaks):.2f}"}])


def driver_memory(sizes=((5e6, 1e6), (20e6, 1e6), (20e6, 16e6))):
    """More sales, then more products. The baskets and categories, and so the result, stay the same.

    --max-memory is too small for even the fewest rows, so every run takes the same path.
    """
    rows = []
    for sales, products in (map(int, size) for size in sizes):
        with tempfile.TemporaryDirectory() as folder:
            main_table, joined = _write_tables(Path(folder), sales, products)
            limits = "--engine", "spark", "--max-memory", "128m"
            measured, record = orograph("peaks", main_table, "--join", joined, *QUESTION, *limits)
        assert record["engine"] == "spark"
        assert record["inputs"]["follows"]["joins"][0]["rows"] == products
        rows.append(
            {
                "sales": f"{sales:,}",
                "products": f"{products:,}",
                "time": f"{measured.seconds:.0f} s",
                "driver's own": f"{measured.private_gigabytes:.2f} GB",
            }
        )
    print_table(rows)


def _write_tables(folder, sales, products):
    random = np.random.default_rng(0)

    def sold(numbers):
        basket = numbers % BASKETS
        # A basket draws on ten categories. A product's category is its number modulo CATEGORIES.
        category = (basket + random.integers(10, size=len(numbers)) ** 2) % CATEGORIES
        product = random.integers(products // CATEGORIES, size=len(numbers)) * CATEGORIES + category
        return {
            "basket_id": basket,
            "product_id": product,
            "quantity": random.integers(20, size=len(numbers)),
            "sales_value": random.integers(1, 2000, len(numbers)) / 100,
        }

    def stocked(numbers):
        return {"product_id": numbers, "product_category": numbers % CATEGORIES}

    for name, rows, columns in (("sales", sales, sold), ("products", products, stocked)):
        (folder / name).mkdir()
        for first in range(0, rows, ROWS_PER_FILE):
            numbers = np.arange(first, min(first + ROWS_PER_FILE, rows))
            pq.write_table(pa.table(columns(numbers)), folder / name / f"{first}.parquet")
    return folder / "sales", folder / "products"


if __name__ == "__main__":
    main(grocery, driver_memory)
