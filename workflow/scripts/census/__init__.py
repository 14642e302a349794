"""Seeded problems with exact levels, to count how often a solver misses one."""
