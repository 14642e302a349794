"""Levels inside the spectrum: which are asked for, how many there are, and tools to reach them.

`follow.py` takes a start to its eigenstate. `matrix.py` and `eigenpairs.py` diagonalise H among a
list of basis states, which `neighbourhood.py` does for all sectors.
"""
