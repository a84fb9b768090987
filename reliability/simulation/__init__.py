"""Known truths, Monte Carlo studies and test plans."""
