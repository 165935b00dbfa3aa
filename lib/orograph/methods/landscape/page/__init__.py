"""The content of the pages and summaries of `peaks`, `project`, `rng` and `similar`."""
