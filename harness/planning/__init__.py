"""From a config to a list of cells."""
