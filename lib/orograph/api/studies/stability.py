"""Where `study stability` finds its function."""

from orograph.methods.landscape.study.stability import stability as stability
