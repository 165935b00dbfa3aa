"""`python tools/build_wheel.py [FOLDER]` builds a wheel that holds every kernel, compiled.

The kernels go through the usual cache, so a second build compiles only those that have changed.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Level 3 of x86-64 is Haswell's, from 2013. The features are spelt out because the cache compares
# them with those of the processor that loads a kernel.
X86_FEATURES = (
    "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse3 sse4.1 sse4.2 ssse3 xsave"
)


def portable_processor() -> dict[str, str]:
    """Return the variables that make numba compile for any rented machine of this architecture."""
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    features = ",".join(f"+{name}" for name in X86_FEATURES.split())
    return {
        "NUMBA_CPU_NAME": "x86-64-v3" if is_x86 else "generic",
        "NUMBA_CPU_FEATURES": features if is_x86 else "",
        "NUMBA_DISABLE_INTEL_SVML": "1",  # The kernels would need that library wherever they run.
    }


def write_kernels(package: Path) -> None:
    """Compile all kernels, and put their archive into a copy of the package."""
    # Numba reads the variables as it is imported.
    os.environ.update(portable_processor())
    from orograph.cli import main
    from orograph.graph.kernel_cache import BUNDLED, stored_form
    from orograph.graph.signatures import all_signatures

    main(arguments=["compile"])
    with zipfile.ZipFile(package / "graph" / BUNDLED, "w") as archive:
        for signature in all_signatures():
            if (stored := stored_form(*signature.resolve())) is None:
                sys.exit(f"{signature.kernel} cannot be stored: it refers to an object in memory.")
            archive.writestr(stored.name, stored.content)


def build_wheel(folder: Path) -> None:
    """Build from a copy of the source, so that no compiled file is left in the checkout."""
    with tempfile.TemporaryDirectory() as copy:
        for name in ("pyproject.toml", "README.md", "LICENSE"):
            shutil.copy(ROOT / name, copy)
        shutil.copytree(ROOT / "lib", f"{copy}/lib", ignore=shutil.ignore_patterns("__pycache__"))
        write_kernels(Path(copy, "lib", "orograph"))
        pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps"]
        subprocess.run([*pip, "--wheel-dir", str(folder), copy], check=True)
    (folder / "constraints.txt").write_text(f"numba=={metadata.version('numba')}\n")
    print(f"The wheel is in {folder}. Its kernels fit the numba that constraints.txt there names.")


if __name__ == "__main__":
    build_wheel(Path(sys.argv[1] if sys.argv[1:] else "dist"))
