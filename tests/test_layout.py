"""Rules of the source tree that import-linter cannot hold."""

import ast
import re
from collections import Counter

from tests.processes import ROOT
from tests.stubs import STUB, stub

LIB = ROOT / "lib/orograph"
SOURCES = {str(file.relative_to(LIB)): file.read_text("utf-8") for file in LIB.rglob("*.py")}
ASKS = re.compile(
    r"\bis_(remote|local|one_machine)\(|engine(\(\))?\.name *(==|!=|in )|isinstance\(.*Engine\)"
)


def test_io_has_few_modules_outside_its_rooms():
    assert 0 < len(list(LIB.glob("io/*.py"))) <= 12


def test_few_files_ask_which_engine_or_session_they_have():
    asking = {name for name, text in SOURCES.items() if ASKS.search(text)}
    assert "spark/session.py" in asking
    assert len(asking) <= 6, asking


def test_little_state_is_hidden_in_context_variables():
    assert 0 < sum(text.count("ContextVar(") for text in SOURCES.values()) <= 4


def test_few_steps_are_written_once_for_each_engine():
    """Most steps need only the operations of `Table`, which run on both."""
    assert 0 < sum(text.count(".apply(") for text in SOURCES.values()) <= 25


def test_no_two_public_classes_share_a_name():
    names = Counter(
        node.name
        for text in SOURCES.values()
        for node in ast.parse(text).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_the_stub_is_current():
    assert STUB.read_text("utf-8") == stub(), "run python -m tests.stubs"
