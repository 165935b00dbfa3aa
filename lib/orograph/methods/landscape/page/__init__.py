"""What the runs show."""
