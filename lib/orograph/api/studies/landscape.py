"""Where `study landscape` finds its function."""

from orograph.methods.landscape.study.run import landscape as landscape
