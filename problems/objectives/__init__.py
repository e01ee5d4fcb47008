"""Functions to minimise: their oracles, and constants that err on the safe side."""
