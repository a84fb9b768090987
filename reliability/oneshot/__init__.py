"""One-shot items: estimators, life fits and bounds from pass/fail results."""
