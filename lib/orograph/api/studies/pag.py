"""Where `study pag` finds its function."""

from orograph.methods.pag.study.run import pag as pag
