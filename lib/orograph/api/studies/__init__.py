"""The studies by name: each module hands on the function that a method defines."""
