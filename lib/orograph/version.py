"""Installed versions."""

from importlib import metadata


def version_of(distribution: str) -> str:
    """Return the installed version of a distribution, or "unknown"."""
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:  # Shipped as plain files, as by --py-files.
        return "unknown"
