"""Linear and semidefinite programs: their barriers, presolve and certificates. These modules load scipy."""
