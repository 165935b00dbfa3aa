"""Where `study communities` finds its function."""

from orograph.methods.communities.study.run import communities as communities
