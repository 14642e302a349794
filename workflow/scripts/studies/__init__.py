"""Tests of what the paper promises without showing it, on problems with exact answers."""
