"""The search for levels that a solver has missed, with or without a shift.

`missing.py` seeks an `objective` in tangent spaces, which `transfers` lists and `lanczos` solves.
"""
