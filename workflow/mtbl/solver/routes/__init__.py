"""The ways to levels at a shift or in a window. `router.py` picks one, and each takes the steps."""
