"""Lots that differ: their population, and each lot's own curve."""
