"""The global stage: rival states, far from those that a run has found.

`rivals.py` relaxes independent starts at a small bond. They come from `classical.py`, from
`repulsion.py` and from `splice.py`, or are random.
"""
