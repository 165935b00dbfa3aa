"""What the runs of all methods share: their frame, their record and their result."""
