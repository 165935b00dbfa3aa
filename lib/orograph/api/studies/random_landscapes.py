"""Where `study random-landscapes` finds its function."""

from orograph.methods.landscape.study.run import random_landscapes as random_landscapes
