"""Which files a path stands for. Both readers get this list, and read nothing else."""

from collections.abc import Iterator

from orograph.errors import InputError
from orograph.io.stores.locations import LocalPath, Location, is_out_of_reach
from orograph.io.stores.managed import refuse_part_of_table, refuse_table
from orograph.io.stores.saved_runs import RECORD, STAGING, whole_run


def list_files(name: str, root: Location) -> list[Location]:
    """Return the data files of a file, folder or pattern, at any depth, without empty ones.

    It stops the run if there are none, or if they belong to a lake table. `name` is for messages.
    """
    roots = [root] if root.exists() else root.matches()
    refuse_part_of_table(roots)
    if roots != [root]:
        roots = [match for match in roots if not match.is_hidden or root.is_hidden]
    if not roots:
        hint = (
            " Through Spark Connect it is looked for on this machine; for a file on the server, "
            "pass a DataFrame that Spark reads."
            if is_out_of_reach(root)
            else ""
        )
        raise InputError(f"{name} does not exist. Check the path.{hint}")
    files = [file for found in roots for file in _walk(found, is_root=True) if file.size()]
    if not files:
        raise InputError(f"{name} is empty. Check the export that wrote it.")
    return files


def _walk(location: Location, is_root: bool = False) -> Iterator[Location]:
    """Yield the unhidden files at or below a location. Refuse a lake table or a whole run."""
    if not location.is_folder():
        if isinstance(location, LocalPath) and not location.path.is_file():
            if not location.exists():
                raise InputError(f"{location} is a link to nothing. Restore what it points to.")
            raise InputError(f"{location} is a pipe or a device. Save the data to a file first.")
        yield location
        return
    children = location.children()
    names = {child.name for child in children}
    refuse_table(location, names)
    if is_root and names & {RECORD, STAGING} and (run := whole_run(location)):
        record, tables = run
        raise InputError(
            f"{location} is a whole {record['command']} run. Give one of its tables: "
            f"{', '.join(map(str, tables.values()))}."
        )
    for child in children:
        if not child.is_hidden:
            yield from _walk(child)
