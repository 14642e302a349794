"""Linear algebra on one dense block, whose numbers lie in a flat array.

`products.py` and `factorise.py` are the way in. Each picks a tuned routine or its plain twin on
NumPy, as `mtbl.compiler.switches` says.
"""
