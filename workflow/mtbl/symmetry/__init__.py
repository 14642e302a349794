"""Abelian charges: finding those of an MPO, naming them, and listing their sectors."""
