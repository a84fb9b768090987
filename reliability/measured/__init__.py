"""Shelf life from measured values that drift towards their limits."""
