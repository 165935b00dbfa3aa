"""PAG: the prominence of actors, their artifacts and the artifacts' groups."""
