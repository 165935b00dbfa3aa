"""Finding the run in a folder, also one whose writer died while it moved the tables in."""

import json
from typing import Any

from orograph.errors import InputError
from orograph.io.stores.locations import Location

RECORD = "run.json"
REPORT = "report.html"
FORMAT = "orograph run"
STAGING = "_staging"


def record_in(file: Location) -> dict[str, Any] | None:
    """Return the run record in this file, or None if it is missing, damaged or not one of ours."""
    try:
        record = json.loads(file.read()) if file.exists() and not file.is_folder() else None
    except ValueError:
        return None
    return record if isinstance(record, dict) and record.get("format") == FORMAT else None


def whole_run(folder: Location) -> tuple[dict[str, Any], dict[str, Location]] | None:
    """Return the record of the run in a folder and each table's location, or None without a run.

    If the writer died while it moved the tables in, some are still in the staging folder.
    """
    if record := record_in(folder / RECORD):
        return record, {name: folder / name for name in record.get("tables", ())}
    staging = folder / STAGING
    if record := record_in(staging / RECORD):
        homes = {
            name: staging if (staging / name).exists() else folder for name in record["tables"]
        }
        return record, {name: home / name for name, home in homes.items()}
    return None


def files_of_table(folder: Location, name: str, home: Location) -> list[Location]:
    """Return the files of a run's table, given the `home` where `whole_run` found it.

    If it was being moved, the files that have arrived already are included.
    """
    is_moving = home.uri != (folder / name).uri and (folder / STAGING / f"_moving_{name}").exists()
    homes = [folder / name, home] if is_moving else [home]
    return list({f.name: f for at in homes if at.exists() for f in at.files()}.values())


def require_run(folder: Location) -> tuple[dict[str, Any], dict[str, Location]]:
    """Return what `whole_run` finds, or stop if the folder holds no finished run."""
    run = whole_run(folder) if folder.is_folder() else None
    if run is None:
        raise InputError(
            f"{folder} holds no finished orograph run: it has no readable {RECORD}. Give the "
            "folder that a run was saved to."
        )
    return run
