"""PAG's rounds and its ways to infer groups, on arrays alone."""
