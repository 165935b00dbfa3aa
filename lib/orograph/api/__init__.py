"""The public functions that serve every method."""
