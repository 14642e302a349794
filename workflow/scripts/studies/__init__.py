"""Tests of what the paper promises without showing it, on short chains with exact answers."""
