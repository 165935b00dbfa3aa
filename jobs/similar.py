"""spark-submit jobs/similar.py TABLE --out DIR: the flags are those of `orograph similar`."""

from orograph.cli import main

if __name__ == "__main__":
    main("similar")
