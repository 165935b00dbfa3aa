"""The `compile` command."""

import time

from orograph.cli.execute import command_line
from orograph.errors import InputError
from orograph.journal import stage


def compile_kernels(*, quiet: bool, verbose: bool) -> None:
    """Compile the kernels now and on all cores, as for an image, so that no run has to."""
    from orograph.graph.compile_ahead import compile_signatures, not_in_cache
    from orograph.graph.kernel_cache import homes, writable_home
    from orograph.graph.signatures import all_signatures

    began, home = time.monotonic(), homes()[0]
    with command_line(quiet, verbose), stage("compile"):
        if (wanted := not_in_cache(all_signatures())) and writable_home() != home:
            raise InputError(
                f"Cannot write to {home}. Set NUMBA_CACHE_DIR to another folder, now and for the runs."
            )
        if failures := compile_signatures(wanted):
            raise RuntimeError("\n".join(failures))
    if not quiet:
        seconds = time.monotonic() - began
        done = f"The kernels are in {home}, after {seconds:.0f} s."
        print(done if wanted else "The kernels are all compiled already.")
