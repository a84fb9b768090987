"""Rare failure rates, pooled from counts and from published estimates."""
