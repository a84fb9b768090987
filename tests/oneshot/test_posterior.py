import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from reliability import (
    DefaultPrior,
    MeanLifePrior,
    RangePrior,
    bayes_weibull,
    fit_weibull,
    shelf_life,
)
from reliability.language.codes import worded
from reliability.oneshot.bayes.conflict import conflict
from reliability.oneshot.bayes.posterior import prior_alone
from reliability.oneshot.fitting.trials import pool
from tests.samples import WORKED, programmes

MUN = MeanLifePrior(27.08, 18.39)
RANGES = RangePrior(15, (0.85, 0.97), (1, 4))
AGE = np.array(WORKED[0], float)


def test_worked_example_under_muns_prior():
    posterior = bayes_weibull(*WORKED, prior=MUN)
    assert (posterior.mean_shape, posterior.reliability(20)) == pytest.approx(
        (1.72565, 0.44390), abs=6e-6
    )


def sample_prior(prior, count=2**20):
    """Scale and shape drawn straight from each prior's definition, sharing no code with it."""
    u, v = stats.qmc.Sobol(2, rng=0).random(count).T
    if prior is MUN:
        k = (27.08 / 18.39) ** 2 + 2
        return 1 / stats.gamma.ppf(u, k, scale=1 / (27.08 * (k - 1))), stats.expon.ppf(v)
    if prior is RANGES:
        low, high = np.log(-np.log([0.97, 0.85]))
        shape = np.exp(stats.norm.ppf(v, np.log(2), np.log(2) / 1.6448536))
        hazard = np.exp(stats.norm.ppf(u, (low + high) / 2, (high - low) / 2 / 1.6448536))
        return 15 / hazard ** (1 / shape), shape
    shape = np.exp(stats.norm.ppf(v, np.log(3), 0.75))
    return stats.gmean(AGE) / (-np.log(u)) ** (1 / shape), shape


def curves(age, scale, shape):
    return np.exp(-np.exp(np.clip(shape * np.log(np.asarray(age)[:, None] / scale), -30, 6)))


@pytest.mark.parametrize("prior", [DefaultPrior(), MUN, RANGES], ids=["default", "mun", "ranges"])
def test_small_samples_match_a_brute_force_integral(prior):
    scale, shape = sample_prior(prior)
    at_tests, ages = curves(AGE, scale, shape), [0.5, 7, 12, 50]
    at_ages = curves(ages, scale, shape)
    for tested, failed in (
        (1, [0, 0, 0, 1, 0, 1]),
        (1, [0] * 6),
        (5, WORKED[2]),
        (5, [0, 0, 0, 0, 0, 2]),
    ):
        failed = np.array(failed)
        weight = np.exp((tested - failed) @ np.log(at_tests) + failed @ np.log1p(-at_tests))
        weight /= weight.sum()
        posterior = bayes_weibull(AGE, tested, failed, prior=prior)
        assert posterior.reliability(ages) == pytest.approx(at_ages @ weight, abs=1e-4)
        assert posterior.probability_meets(ages, 0.9) == pytest.approx(
            (at_ages >= 0.9) @ weight, abs=5e-4
        )
        lower, upper = posterior.band(ages[:3], 0.9)
        assert (at_ages[:3] < lower[:, None]) @ weight == pytest.approx(0.1, abs=5e-4)
        assert (at_ages[:3] > upper[:, None]) @ weight == pytest.approx(0.1, abs=5e-4)
        life = scale * (-np.log(0.9)) ** (1 / shape)
        assert (life > posterior.life(0.9, 0.9)) @ weight == pytest.approx(0.9, abs=5e-4)


@pytest.mark.parametrize("rounds", [100, 10_000, 170_000])
def test_large_samples_match_a_dense_grid(rounds):
    failed = np.round(rounds * (1 - np.exp(-((AGE / 20) ** 2))))
    steps = np.linspace(-1, 1, 701) * 20 / np.sqrt(rounds)
    scale, shape = (grid.ravel() for grid in np.meshgrid(20 * np.exp(steps), 2 * np.exp(steps)))
    k = (27.08 / 18.39) ** 2 + 2
    at_tests = curves(AGE, scale, shape)
    log = (rounds - failed) @ np.log(at_tests) + failed @ np.log1p(-at_tests)
    log += -k * np.log(scale) - 27.08 * (k - 1) / scale + np.log(shape) - shape
    weight = np.exp(log - log.max())
    ages = [1, 10, 30]
    at_ages = curves(ages, scale, shape)
    posterior = bayes_weibull(AGE, rounds, failed, prior=MUN)
    assert posterior.reliability(ages) == pytest.approx(at_ages @ weight / weight.sum(), abs=1e-6)
    # R rises with the scale, so each shape's share below a value is read off its own row.
    mass = weight.reshape(701, 701) / weight.sum()
    below = mass.cumsum(axis=1) - mass / 2

    def share(value, at_age):
        return sum(np.interp(value, *row) for row in zip(at_age.reshape(701, 701), below)) - 0.1

    expected = [optimize.brentq(share, 0, 1, (at_age,), 1e-8) for at_age in at_ages]
    assert posterior.band(ages, 0.9)[0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("ages", "rounds"), [(250, 5000), (399, 500), (399, 20_000), (300, 10**9)])
def test_ample_results_at_hundreds_of_ages_agree_with_maximum_likelihood(ages, rounds):
    """So many ages are grouped to lay out the grid, which must still hold the posterior."""
    age = np.linspace(0.05, 20, ages)
    failed = np.random.default_rng(0).binomial(rounds, -np.expm1(-((age / 20) ** 3)))
    posterior, fit = bayes_weibull(age, rounds, failed), fit_weibull(age, rounds, failed)
    low, median, high = (posterior.life(0.9, level) for level in (0.9, 0.5, 0.1))
    plain = shelf_life(age, np.full(ages, rounds), failed, method="likelihood_ratio").lower
    assert (median, low) == pytest.approx((fit.life(0.9), plain), abs=(high - low) / 50)


@pytest.mark.parametrize(("tested", "failed"), [(6, 0), (6, 6), (10**6, 0), (10**6, 200_000)])
def test_one_age_under_the_default_prior_is_a_beta_posterior(tested, failed):
    posterior, beta = (
        bayes_weibull([7], [tested], [failed]),
        stats.beta(tested - failed + 1, failed + 1),
    )
    assert posterior.reliability(7) == pytest.approx(beta.mean(), abs=1e-6)
    assert posterior.band(7, 0.9) == pytest.approx(beta.ppf([0.1, 0.9]), abs=1e-4)
    assert posterior.mean_shape == pytest.approx(3 * np.exp(0.75**2 / 2), rel=1e-4)


def test_a_million_rounds_at_one_age_leave_the_priors_shapes_elsewhere():
    shapes = np.exp(stats.norm.ppf([0.9, 0.1], np.log(3), 0.75))
    assert bayes_weibull([7], [10**6], [200_000]).band(10, 0.9) == pytest.approx(
        0.8 ** ((10 / 7) ** shapes), abs=1e-4
    )


def test_stated_ranges_hold_nine_tenths_of_the_prior():
    assert prior_alone(pool(*WORKED), RANGES).band(15, 0.95) == pytest.approx(
        (0.85, 0.97), abs=1e-4
    )


@given(programmes(), st.sampled_from([1e-5, 1e5]))
def test_a_stated_prior_moves_with_the_unit(programme, unit):
    age, tested, failed = programme
    first = bayes_weibull(age, tested, failed, prior=MUN)
    second = bayes_weibull(
        age * unit, tested, failed, prior=MeanLifePrior(27.08 * unit, 18.39 * unit)
    )
    assert second.reliability(20 * unit) == pytest.approx(first.reliability(20), abs=1e-6)
    lower, upper = first.band([0, 1, 20, 500])
    assert np.all((lower >= 0) & (lower <= upper) & (upper <= 1))


@pytest.mark.parametrize(
    ("failed", "words"),
    [
        ([0, 0, 0, 1, 2, 3], None),
        ([9, 20, 31, 38, 44, 48], "but there were 190"),
        ([3, 3, 2, 2, 1, 0], "more slowly"),
    ],
)
def test_conflict_between_prior_and_results(failed, words):
    trials = pool(AGE, 50, failed)
    messages = worded(conflict(trials, prior_alone(trials, RANGES)))
    assert words in messages[0] if words else not messages


def test_results_drawn_from_the_prior_seldom_conflict_with_it():
    scale, shape = sample_prior(RANGES, 256)
    failed = np.random.default_rng(0).binomial(50, 1 - curves(AGE, scale, shape)).T
    prior = prior_alone(pool(*WORKED), RANGES)
    assert np.mean([bool(conflict(pool(AGE, 50, row), prior)) for row in failed]) < 0.07
