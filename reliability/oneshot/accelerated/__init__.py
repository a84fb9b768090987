"""Rounds that were aged at several temperatures."""
