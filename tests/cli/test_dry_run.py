"""--dry-run: it says what the run then does, writes nothing, and stops where the run would."""

import re

import pandas as pd
import pytest
from typer.testing import CliRunner

import orograph as og
from orograph.cli import app
from tests.commands import NAMES, commands, write_inputs

ON_DRIVER = ["--engine", "driver"]


def cli(*arguments):
    """Unlike the fixture of this name, it starts no Spark."""
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


@pytest.fixture
def inputs(tmp_path):
    return write_inputs(tmp_path / "inputs")


def lines_of(done):
    assert done.exit_code == 0, done.output
    return {line[:10].strip(): line[10:] for line in done.stdout.split("\n\n")[0].splitlines()}


def numbers_in(text):
    return [int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", text)]


@pytest.mark.parametrize("name", NAMES)
def test_every_command_has_one_and_writes_nothing(inputs, tmp_path, name):
    before = set(tmp_path.rglob("*"))
    lines = lines_of(cli(*commands(inputs, tmp_path / "runs")[name], "--dry-run"))
    is_sized = name.partition("-")[0] in ("peaks", "project", "similar", "rng", "timeline")
    assert ({"plan", "memory"} <= set(lines)) == is_sized
    assert ("no limit" in lines.get("checked", "")) != is_sized
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    ("flags", "engine"), [(ON_DRIVER, "driver"), (["--max-memory", "30k"], "spark")]
)
def test_the_counts_are_those_of_the_run(request, inputs, flags, engine):
    """With so little memory the follows do not fit the driver, and Spark counts them."""
    if engine == "spark":
        request.getfixturevalue("spark")
    filters = ["--min-followers", 5, "--max-follows", 2, "--twins", "pairs"]
    lines = lines_of(cli("peaks", inputs / "follows.csv", *filters, *flags, "--dry-run"))
    options = {"min_followers": 5, "max_follows": 2, "engine": "driver"}
    counts = og.peaks(inputs / "follows.csv", **options).run["counts"]
    assert lines["engine"] == engine
    assert numbers_in(lines["follows"])[1:] == [counts["nodes"], counts["followers"]]
    assert numbers_in(lines["pairs"])[0] == counts["pairs"]
    assert ("not sampled" in lines["RNG"]) == (engine == "spark")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("peaks follows.csv --max-pairs 50", "The busiest followers"),
        ("project follows.csv --max-pairs 50", "The busiest followers"),
        ("peaks follows.csv --max-memory 10k", "Use --engine spark"),
        ("peaks follows.csv --min-followers 900", "leaves no account"),
        ("similar twins.csv --top 90 --max-pairs 5000", "9,000 pairs of accounts or more"),
        ("peaks ties.csv --max-memory 100k", "By a sample, the RNG has at least 4,950 edges"),
        ("rng edges.csv --max-memory 10k", "Use --plan shuffle"),
        ("timeline dated.csv --max-pairs 50", "In the month 2024-01"),
        ("timeline dated.csv --every day --max-periods 5", "--max-periods"),
        (
            "timeline days.csv --every day --cumulative --heights count(*) --max-memory 100k",
            "Up to 5,050 heights",
        ),
        ("peaks follows.csv --out inputs", "is not an orograph run"),
    ],
)
def test_it_stops_where_the_run_does(inputs, monkeypatch, line, message):
    twins = pd.DataFrame({"follower": 0, "account": range(100)})
    twins.to_csv(inputs / "twins.csv", index=False)
    own = twins.assign(follower=twins.account + 1)  # Now all are equally far from each other.
    pd.concat([twins, own]).to_csv(inputs / "ties.csv", index=False)
    own.assign(date=pd.date_range("2024-01-01", periods=100)).to_csv(
        inputs / "days.csv", index=False
    )
    monkeypatch.chdir(inputs.parent)
    command, table, *flags = line.split()
    for more in ([], ["--dry-run"]):
        done = cli(command, inputs / table, *flags, *ON_DRIVER, *more)
        assert done.exit_code == 2
        assert message.casefold() in done.stderr.casefold()
