"""How the kernels are compiled: `kernel.py` is the decorator, and `switches.py` says which way."""
