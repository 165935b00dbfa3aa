"""Peaks in random halves of the followers, which show how much of a result is chance."""
