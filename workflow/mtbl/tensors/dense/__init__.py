"""Linear algebra on one dense block, whose numbers lie in a flat array.

`plain.py` has it all on NumPy. `products.py` and `factorise.py` pick a tuned routine in its place
where `mtbl.compiler.switches` allows.
"""
