"""Which states to work on, in which sectors, at which bonds, and when a run ends.

`scheduler.py` decides that for every method. A method only supplies an `Update`.
"""
