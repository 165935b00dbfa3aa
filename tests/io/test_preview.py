import gzip
import shlex
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import orograph as og
from orograph.cli import app
from orograph.methods import commands
from orograph.options.declaration import names_in

SAMPLES = Path(__file__).with_name("samples")


@pytest.mark.parametrize(
    ("file", "command"),
    [
        ("02b_row_id_follows.csv", "peaks"),
        ("02a_id_first.csv", "islands"),
        ("03_scopus_commas.csv", "pag"),
        ("07a_r_na.csv", "noderank"),
        ("10e_nodexl.csv", "islands"),
        ("12d_node_link.json", "islands"),
    ],
)
def test_the_suggested_command_runs_with_the_mapping_shown(tmp_path, file, command):
    found = og.preview(SAMPLES / file, missing="NA")
    _, *arguments = shlex.split(found.command)
    assert arguments[0] == command
    arguments += ["--out", str(tmp_path / "run"), "--no-report", "--engine", "driver"]
    done = CliRunner().invoke(app, arguments + ["--no-intimacy"] * (command == "noderank"))
    assert ", ".join(f"{role} = {name}" for role, name in found.columns.items()) in done.stdout


@pytest.mark.parametrize(
    "command", ["peaks", "project", "similar", "rng", "islands", "pag", "communities"]
)
def test_the_command_shows_format_mapping_rows_and_warnings(write, command):
    path = write("t.csv", "id;to;from;weight\n1;Ada;bo;3\n2;ada;cy;4\n")
    done = CliRunner().invoke(app, ["preview", str(path), "--for", command])
    for part in (
        "semicolons",
        "= from, ",
        "unused: id",
        "bo ",
        "--fold-ids",
        f"orograph {command} ",
    ):
        assert part in done.stdout


def test_it_names_all_the_columns_of_a_wide_export(write):
    others = [f"note_{letter}" for letter in "abcdefghijkl"]
    lines = [["follower", "account", *others], *([f"u{n}", "a", *"x" * 12] for n in range(3))]
    found = og.preview(write("t.csv", "".join(",".join(line) + "\n" for line in lines)))
    assert f"unused: {', '.join(others)}\n" in repr(found)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_only_the_head_of_a_large_file_is_read(write, pack):
    rows = "".join(f'{n},"x\n{n % 9}"\n' for n in range(150_000))
    found = og.preview(write("t.csv", pack(f"fan,band\n{rows}broken\n".encode())))
    assert found.rows[0] == {"follower": 0, "account": "x\n0"}
    assert "from its first rows" in repr(found)


def test_every_command_that_reads_a_table_has_a_preview(write):
    path = write("t.csv", "from,to,time\n1,2,1600000000\n1,3,1600000001\n")
    readers = [name for name, kind in commands().items() if "where" in names_in(kind)]
    assert {"similar", "timeline", "study pag"} < set(readers)
    for name in readers:
        assert og.preview(path, for_=name).command.startswith(f"orograph {name} ")


@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_a_condition_shows_its_effect_on_all_rows(tmp_path, kind):
    frame = pd.DataFrame({"a": range(200_000), "b": 7, "n": range(200_000), "name": "tea"})
    getattr(frame, f"to_{kind}")(tmp_path / "t", index=False)
    found = og.preview(tmp_path / "t", account="a", where="n >= 199998", label_column="name")
    assert found.rows[0] == {"follower": 7, "account": 199_998, "label": "tea"}
    assert "keeps 2 of 200,000 rows" in repr(found)
    assert "--account a --label-column name --where 'n >= 199998'" in found.command
    with pytest.raises(og.InputError, match="account= is no option of rng"):
        og.preview(tmp_path / "t", account="a", for_="rng")


def test_a_condition_on_the_cells_of_a_pivot_table(write):
    found = og.preview(write("t.csv", "user,5,7,9\n1,2,,\n2,3,1,\n3,,1,4\n"), where="weight > 2")
    assert found.rows == [{"follower": 2, "account": 5}, {"follower": 3, "account": 9}]


def test_parquet_and_frames(tmp_path):
    frame = pd.DataFrame({"item": range(5000), "user": 7})
    frame.to_parquet(tmp_path / "t.parquet")
    for table in (frame, tmp_path / "t.parquet"):
        assert og.preview(table).rows[1] == {"follower": 7, "account": 1}
