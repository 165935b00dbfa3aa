from typing import Annotated, Literal

import pytest
import typer
from typer.testing import CliRunner

from orograph.cli.flags import with_flags
from orograph.errors import InputError
from orograph.methods import commands
from orograph.options.declaration import Option, declared
from orograph.runs.public import public
from orograph.spelling import in_python


class Extended(commands()["peaks"]):
    tree_line: Annotated[int, Option("Where trees end.", least=2)] = 5
    season: Annotated[Literal["wet", "dry"], Option("When to climb.")] = "dry"


def test_one_declaration_gives_keyword_help_check_and_record():
    @public(Extended)
    def climb(options):
        """Returns: the record."""
        return options.record()

    assert climb("f.csv", tree_line=1e3)["tree_line"] == 1000
    assert "tree_line: Where trees end." in climb.__doc__
    with pytest.raises(InputError, match=r"season= is 'cold'\. Choose wet or dry"):
        climb("f.csv", season="cold")


def test_one_declaration_gives_flag_and_config_key(write):
    app, given = typer.Typer(), {}
    app.command()(with_flags(given.update, declared(Extended)))
    config = write("c.toml", "tree-line = 7\nseason = 'dry'")
    assert (
        CliRunner().invoke(app, ["f.csv", "--config", str(config), "--season", "wet"]).exit_code
        == 0
    )
    assert (given["tree_line"], given["season"]) == (7, "wet")


@pytest.mark.parametrize(
    ("written", "read"),
    [
        (
            "Use --max-follows 100, or raise --max-pairs.",
            "Use max_follows=100, or raise max_pairs=.",
        ),
        ("Drop --no-rng or add --edges here.", "Drop rng=False or add edges=True here."),
        ("Use --plan shuffle or --plan as you like.", "Use plan='shuffle' or plan= as you like."),
        ("Set --sep ';'.", "Set sep=';'."),
        ("Start it with --packages x.", "Start it with --packages x."),
        ("The cell 'a --sep b' in x/--sep.", "The cell 'a --sep b' in x/--sep."),
    ],
)
def test_python_reads_keywords_and_the_command_line_flags(written, read):
    assert (in_python(written), str(InputError(written))) == (read, read)
    assert InputError(written).message == written
