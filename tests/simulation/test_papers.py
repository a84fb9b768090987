"""The figures of "Two differences from the papers" in docs/methods/monte-carlo.md."""

import numpy as np
import pytest
from scipy import stats


def test_a_coarse_integral_raises_sbs_error_towards_ryus():
    truth, rounds = np.exp(-((np.arange(11, 21) / 25) ** 1.4)), 80
    passed = np.random.default_rng(1).binomial(rounds, truth, (60_000, 10))

    def sse(steps):
        grid = np.arange(1, steps + 1) / steps
        likelihood = stats.binom.pmf(np.arange(rounds + 1)[:, None], rounds, grid) + 1e-300
        mean_below = np.cumsum(likelihood * grid, axis=1) / np.cumsum(likelihood, axis=1)
        estimate, total = np.ones(len(passed)), 0
        for count, true in zip(passed.T, truth):
            estimate = mean_below[count, (estimate * steps + 1e-9).astype(int) - 1]
            total += np.mean((estimate - true) ** 2)
        return total

    assert [sse(100), sse(1000), sse(10_000)] == pytest.approx([0.0723, 0.0713, 0.0713], abs=1e-4)


@pytest.mark.parametrize(
    ("prior_scale", "scales", "errors"),
    [
        (20, [23.2, 24.9, 27.3], [0.0091, 0.0080, 0.0069]),
        (30, [27.0, 29.4, 32.7], [0.0055, 0.0051, 0.0074]),
        (40, [31.5, 34.7, 39.1], [0.0050, 0.0094, 0.0212]),
    ],
)
def test_muns_error_turns_on_the_estimate_of_the_scale(prior_scale, scales, errors):
    age, truth = np.arange(2, 13, 2), stats.weibull_min(1.5, scale=30)
    drawn = np.random.default_rng(1).binomial(5, truth.cdf(age), (4000, 6))
    failed, times = np.unique(drawn, axis=0, return_counts=True)
    grid = np.meshgrid(np.geomspace(1e-3, 0.4, 110), np.geomspace(0.03, 20, 100))
    rate, shape = map(np.ravel, grid)
    hazard = np.minimum(np.outer(age, rate) ** shape, 500)
    log_likelihood = failed @ np.log(-np.expm1(-hazard)) - (5 - failed) @ hazard
    mean, variance = stats.weibull_min(1.5, scale=prior_scale).stats()
    k = mean**2 / variance + 2
    prior = stats.gamma.pdf(rate, k, scale=1 / (mean * (k - 1))) * stats.expon.pdf(shape)
    posterior = np.exp(log_likelihood) * prior * rate * shape  # the grid is even in the logs
    posterior /= posterior.sum(axis=1, keepdims=True)
    found = np.array(
        [1 / (posterior @ rate), np.exp(-posterior @ np.log(rate)), posterior @ (1 / rate)]
    )
    squared = (np.exp(-((50 / found) ** (posterior @ shape))) - truth.sf(50)) ** 2
    assert found @ times / times.sum() == pytest.approx(scales, abs=0.06)
    assert squared @ times / times.sum() == pytest.approx(errors, abs=6e-5)
