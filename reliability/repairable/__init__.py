"""Failure intensities of repairable systems, as non-homogeneous Poisson processes."""
