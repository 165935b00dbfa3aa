"""The shuffle plan: DataFrame joins, so that no machine holds all the follows or all the edges."""
