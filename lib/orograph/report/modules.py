"""The ES modules of the pages' script, put inside the page by an import map.

Each module becomes a `data:` address, which the browser loads as it would a file. So the page is
one file, and nothing has to be bundled or built.
"""

import posixpath
import re
from collections.abc import Iterable
from importlib.resources import files
from urllib.parse import quote

# The end of an import statement, as the formatter writes it.
_IMPORTED_PATH = re.compile(r'(?<= from ")\.[\w./]+\.js(?=";$)', re.MULTILINE)
_SAFE_IN_ADDRESS = " !$()*+,/:;=@[]{}|"


def module_name(path: str) -> str:
    """Return the name by which a page imports the module at this path under templates/."""
    return f"orograph/{path}"


def import_map(entries: Iterable[str]) -> dict[str, dict[str, str]]:
    """Return an import map that holds these modules, and all that they import."""
    addresses: dict[str, str] = {}
    waiting = list(entries)
    while waiting:
        path = waiting.pop()
        if (name := module_name(path)) not in addresses:
            source, imported = _read_module(path)
            source += f"//# sourceURL={name}"  # Its name in the browser's stack traces.
            addresses[name] = f"data:text/javascript,{quote(source, _SAFE_IN_ADDRESS)}"
            waiting += imported
    return {"imports": addresses}


def _read_module(path: str) -> tuple[str, list[str]]:
    """Return a module's source with names for its relative imports, and the paths of those.

    A module at a `data:` address has no folder, so a relative path would lead nowhere.
    """
    imported = []

    def by_name(relative: re.Match[str]) -> str:
        imported.append(posixpath.normpath(posixpath.join(posixpath.dirname(path), relative[0])))
        return module_name(imported[-1])

    source = files("orograph.report").joinpath(f"templates/{path}").read_text("utf-8")
    return _IMPORTED_PATH.sub(by_name, source), imported
