"""Spelling the options in messages as the user wrote them: as flags, or as keywords.

A message is written for the command line: `--max-follows 100`. A caller from Python gets
`max_follows=100`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable

_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")(?!\w)"""
_NUMBER = r"\d+(?:\.\d+)?(?:e-?\d+)?(?!\w|,\d)"
_FLAG = re.compile(
    rf"{_QUOTED}|(?<![\w/=-])--(?P<name>[a-z][a-z\d]*(?:-[a-z\d]+)*)"
    rf"(?: (?:(?P<literal>{_QUOTED}|{_NUMBER})|(?P<word>[a-z][\w-]*)))?"
)

_switches: set[str] = set()
_words: defaultdict[str, set[str]] = defaultdict(set)


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def learn_option(name: str, is_switch: bool, words: Iterable[str]) -> None:
    """Register an option, and the words that it takes as values, for `in_python` to respell.

    Only our own options are respelt, so spark-submit's flags stay as they are.
    """
    if is_switch:
        _switches.add(name)
    else:
        _words[name].update(words)


def in_python(message: str) -> str:
    """Return the message with our flags rewritten as Python keywords, except within quotes."""
    return _FLAG.sub(_as_keyword, message)


def _as_keyword(found: re.Match[str]) -> str:
    """Return the replacement for one match of `_FLAG`. Quoted text and unknown flags stay."""
    if found["name"] is None:
        return found[0]
    name, rest = found["name"].replace("-", "_"), found.string[found.end("name") : found.end()]
    if name.removeprefix("no_") in _switches:
        return f"{name.removeprefix('no_')}={not name.startswith('no_')}{rest}"
    if name not in _words:
        return found[0]
    if found["word"] in _words[name]:
        return f"{name}={found['word']!r}"
    return f"{name}={found['literal'] or rest}"
