"""One folder a method. Each declares its commands in `options.py`."""

import pkgutil
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from orograph.options.declaration import Options


def commands() -> dict[str, type["Options"]]:
    """The options of every command, by its name, such as "peaks" or "study pag"."""
    modules = (
        import_module(f"{__name__}.{m.name}.options") for m in pkgutil.iter_modules(__path__)
    )
    kinds = (kind for module in modules for kind in vars(module).values() if isinstance(kind, type))
    return {name: kind for kind in kinds if (name := getattr(kind, "command", None))}
