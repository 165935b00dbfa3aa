"""Where `study noderank` finds its function."""

from orograph.methods.noderank.study.run import noderank as noderank
