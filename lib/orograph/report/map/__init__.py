"""A map of places: its relief, its borders, and its forms for the page and for Plotly."""
