"""Confidence bounds on reliability and life, and the shelf life that they allow."""
