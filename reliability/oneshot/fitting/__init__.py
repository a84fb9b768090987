"""Life distributions fitted to pass/fail results by maximum likelihood."""
