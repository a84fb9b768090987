"""Priors, and what they and the results say together."""
