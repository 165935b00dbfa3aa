"""Running the manual's examples, and checking that they print what it shows."""

import doctest
import re
import shlex
from pathlib import Path

from typer.testing import CliRunner

from orograph.cli import app

HERE = ("--engine", "driver")  # Other tests may have left a Spark session.
TAKE_AN_ENGINE = ("peaks", "similar", "timeline")


def words_by_line(text):
    return [line.split() for line in text.splitlines()]


def run_examples(text):
    """Run the console and Python blocks of some Markdown. Return how many outputs were compared.

    `cat FILE` writes the file that it shows. A command must print the lines shown, in that order.
    """
    blocks = dict.fromkeys(("console", "python"), "")
    for language, block in re.findall(r"```(\w*)\n(.*?)```", text, re.DOTALL):
        assert language in blocks, f"Nothing runs this block:\n{block}"
        blocks[language] += block.replace("\\\n", "")
    compared = 0
    for step in re.split(r"(?m)^\$ ", blocks["console"])[1:]:
        command, shown = step.split("\n", 1)
        program, *arguments = shlex.split(command)
        if program == "cat":
            Path(arguments[0]).write_text(shown, "utf-8")
            continue
        assert program == "orograph"
        engine = HERE if arguments[0] in TAKE_AN_ENGINE else ()
        ran = CliRunner().invoke(app, [*arguments, *engine])
        assert ran.exit_code == 0, ran.output
        printed = iter(words_by_line(ran.stdout))
        assert all(line in printed for line in words_by_line(shown)), ran.stdout
        compared += bool(shown)
    example = doctest.DocTestParser().get_doctest(blocks["python"], {}, "manual", None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert not failed
    return compared + tried
