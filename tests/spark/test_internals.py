"""A new PySpark that changes what we take from it must fail here."""

import re
from pathlib import Path

import pyarrow as pa

from orograph.spark import internals
from tests.processes import ROOT


def test_the_session_is_found_on_both_sides(spark):
    assert (internals.default_session(), internals.has_context()) == (spark, True)
    assert internals.java_session(spark).version() == spark.version
    assert internals.java_context(spark).appName() == spark.sparkContext.appName
    assert internals.jvm().java.lang.Math.abs(-2) == 2
    assert Path(internals.temp_folder(spark)).is_dir()


def test_batches_go_to_spark_and_come_back(spark):
    batches = pa.table({"n": range(6)}).to_batches(2)
    frame = internals.frame_of_batches(spark, batches)
    assert pa.Table.from_batches(internals.collect_batches(frame))["n"].to_pylist() == [*range(6)]


def test_no_other_module_uses_private_api():
    private = re.compile(
        r"\._(jvm|jsc|jdf|jsparkSession|gateway|temp_dir|active_spark|instantiated)"
        r"|pyspark\.(sql\.pandas|java_gateway)|numba\.core|llvmlite|_nrt"
    )
    users = [
        file.name for file in ROOT.glob("lib/**/*.py") if private.search(file.read_text("utf-8"))
    ]
    assert users == ["internals.py"] * 2
