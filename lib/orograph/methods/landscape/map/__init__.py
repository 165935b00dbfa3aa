"""The map: the highest nodes, laid out so that similar ones are near, and their regions."""
