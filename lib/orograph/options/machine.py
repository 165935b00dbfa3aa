"""What this machine, or this container, has: memory, cores and a cache folder."""

import contextlib
import functools
import math
import os
from pathlib import Path

_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
# The files that hold a quota of processor time and its period, in cgroups v2 and v1.
_CGROUP_QUOTAS = (
    ("/sys/fs/cgroup/cpu.max",),
    ("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "/sys/fs/cgroup/cpu/cpu.cfs_period_us"),
)


def machine_memory() -> int:
    """Return the machine's memory in bytes, or a container's share of it."""
    import psutil  # Here, so that --help does not wait for it.

    memory = int(psutil.virtual_memory().total)
    for limit in _CGROUP_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            memory = min(memory, int(Path(limit).read_text()))
    return memory


def machine_cores() -> int:
    """Return how many cores this process may keep busy."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([allowed or 1, *_quotas()])


@functools.cache
def _quotas() -> list[int]:
    """Return a container's quotas in whole cores. It sees all of the host's cores regardless."""
    found = []
    for files in _CGROUP_QUOTAS:
        with contextlib.suppress(OSError, ValueError):  # No limit is written "max", or -1.
            quota, period = map(int, " ".join(Path(file).read_text() for file in files).split())
            found += [math.ceil(quota / period)] if quota > 0 else []
    return found


def cache_folder() -> Path | None:
    """Return the user's cache folder for orograph. A container's user may have no home, and so none."""
    import platformdirs

    try:
        folder = platformdirs.user_cache_path("orograph")
    except RuntimeError:
        return None
    return folder if folder.is_absolute() else None  # Older versions leave the "~" in.
