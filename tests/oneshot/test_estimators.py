import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from reliability import InputError, MeanLifePrior, Priors, estimate_reliability
from reliability.oneshot.estimators import (
    ESTIMATORS,
    estimate_by,
    exact_limits,
    interval_by,
    monotone,
)
from reliability.oneshot.fitting.trials import pool
from tests.samples import WORKED, programmes

WORKED_VALUES = {  # computed independently of this code, to five decimals
    "N": [1, 1, 0.8, 1, 0.8, 0.6],
    "C": [1, 1, 0.93333, 0.95, 0.92, 0.86667],
    "P": [0.99637, 0.97732, 0.93485, 0.86531, 0.76974, 0.65393],
    "B": [0.85714, 0.91667, 0.88235, 0.90909, 0.88889, 0.84375],
    "NB": [0.83469, 0.86095, 0.84604, 0.86396, 0.85363, 0.83082],
    "SB": [0.85714, 0.73469, 0.58462, 0.50111, 0.40903, 0.31341],
}


@pytest.mark.parametrize("code", WORKED_VALUES)
def test_worked_example(code):
    assert estimate_reliability(*WORKED).reliability[code] == pytest.approx(
        WORKED_VALUES[code], abs=6e-6
    )


def dense_moments(log_density, ceiling):
    r = np.linspace(0, ceiling, 400_001)
    weight = np.exp((log := log_density(r)) - log.max())
    total, first = integrate.simpson(weight), integrate.simpson(weight * r)
    return first / total, np.sqrt(integrate.simpson(weight * (r - first / total) ** 2) / total)


@pytest.mark.parametrize(
    ("tested", "failed", "mean", "sd", "ceiling"),
    [
        ([1, 1, 1], [1, 0, 1], 0.8, 0.08, 1),
        ([80, 80], [0, 0], 0.1, 0.01, 0.001),
        ([80, 3], [80, 0], 1.0, 0.005, 0.8),
        ([7, 200], [0, 1], 0.0, 5.0, 0.5),
        ([10**6, 10**6], [300_000, 100_000], 0.99, 0.02, 0.9),
    ],
)
def test_nb_and_sb_match_a_dense_integral_even_against_their_priors(
    tested, failed, mean, sd, ceiling
):
    priors = Priors(normal_mean=mean, normal_sd=sd, ceiling=ceiling)
    ours = estimate_reliability(
        np.arange(len(tested)) + 1, tested, failed, priors=priors
    ).reliability
    for i, (n, f) in enumerate(zip(tested, failed)):

        def likelihood(r, n=n, f=f):
            return stats.binom.logpmf(n - f, n, r)

        mean, sd = dense_moments(lambda r, m=mean, s=sd: likelihood(r) - ((r - m) / s) ** 2 / 2, 1)
        ceiling, _ = dense_moments(likelihood, ceiling)
        assert ours["NB"][i] == pytest.approx(mean, abs=1e-6)
        assert ours["SB"][i] == pytest.approx(ceiling, rel=1e-6)


def test_a_million_passes_leave_the_closed_form_share_of_failures():
    result = estimate_reliability([1, 2], 10**6, [0, 0]).reliability
    assert 1 - result["SB"][0] == pytest.approx(1 / (10**6 + 2), rel=1e-4)
    assert 1 - result["NB"][0] == pytest.approx(1e-6, rel=1e-3)


def test_sb_stays_finite_over_thousands_of_single_rounds():
    values = estimate_reliability(
        np.arange(1, 2001), 1, np.arange(2000) % 9 == 0, estimators=("SB",)
    )
    assert np.all((values.reliability["SB"] >= 0) & (values.reliability["SB"] < 1))


def test_intervals_match_scipy():
    trials = pool(*WORKED)
    for low, high, passed in zip(*exact_limits(trials, 0.05), trials.passed):
        assert (low, high) == pytest.approx(
            tuple(stats.binomtest(int(passed), 5).proportion_ci(0.9))
        )
    low, high = ESTIMATORS["B"].limits(trials, Priors(beta_a=2, beta_b=3), 0.05)
    assert (low[-1], high[-1]) == pytest.approx(stats.beta(28, 7).interval(0.9))
    low, high = ESTIMATORS["SB"].limits(trials, Priors(ceiling=0.8), 0.05)
    assert (low[0], high[0]) == pytest.approx(0.8 * np.array([0.05, 0.95]) ** (1 / 6), abs=1e-5)


def test_nb_interval_is_the_priors_when_the_prior_is_overwhelming():
    low, high = ESTIMATORS["NB"].limits(
        pool([1], [2], [1]), Priors(normal_mean=0.5, normal_sd=0.001), 0.05
    )
    assert (low[0], high[0]) == pytest.approx(stats.norm(0.5, 0.001).interval(0.9), abs=1e-6)


def test_monotone_estimate_pools_by_sample_size():
    assert monotone(pool([1, 2, 3], [10, 30, 10], [3, 1, 5])) == pytest.approx([0.9, 0.9, 0.5])


@pytest.mark.slow
@pytest.mark.parametrize("rounds", [1, 6, 200, 10**6])
def test_a_large_batch_with_strays_equals_its_datasets_one_by_one(rounds):
    """Most of the datasets are alike, and every tenth is wildly different."""
    age, rng = np.array([0.3, 1, 2.5, 4, 7, 11, 12, 30]), np.random.default_rng(0)
    failing = np.tile(-np.expm1(-((age / 20) ** 2)), (300, 1))
    failing[::10] = rng.uniform(size=(30, 8)) ** rng.uniform(0, 8, (30, 1))
    failed = rng.binomial(rounds, failing)
    batch = estimate_reliability(age, rounds, failed).reliability
    for row in range(0, 300, 15):
        for code, values in estimate_reliability(age, rounds, failed[row]).reliability.items():
            limit = 2e-5 if code == "BW" else 1e-7
            np.testing.assert_allclose(batch[code][row], values, rtol=0, atol=limit, err_msg=code)


@pytest.mark.parametrize("code", ESTIMATORS)
def test_an_estimator_lists_every_prior_that_it_reads(code):
    """The Estimators page hands it no other, so a slider would silently do nothing."""
    moved = Priors(
        beta_a=5, beta_b=2, normal_mean=0.6, normal_sd=0.2, ceiling=0.9, weibull=MeanLifePrior(9, 3)
    )
    assert all(value != getattr(Priors(), name) for name, value in vars(moved).items())
    listed = Priors(**{name: getattr(moved, name) for name in ESTIMATORS[code].priors})
    trials = pool([2, 5, 9], 10, [0, 1, 4])
    np.testing.assert_equal(
        *[
            (estimate_by(code, trials, p), interval_by(code, trials, p, 0.9))
            for p in (moved, listed)
        ]
    )


def test_a_batch_equals_its_datasets_one_by_one():
    age, tested = [1, 2.5, 7, 11], [3, 40, 8, 1]
    failed = np.random.default_rng(0).binomial(tested, [0.05, 0.1, 0.3, 0.5], (40, 4))
    batch = estimate_reliability(age, tested, failed).reliability
    for row, counts in enumerate(failed):
        for code, values in estimate_reliability(age, tested, counts).reliability.items():
            np.testing.assert_allclose(
                batch[code][row], values, atol=2e-5 if code == "BW" else 1e-7
            )


@given(programmes(), st.sampled_from([1e-6, 365.25, 1e6]), st.randoms())
def test_estimates_lie_in_the_unit_interval_whatever_the_unit_and_order(programme, unit, random):
    age, tested, failed = programme
    order = random.sample(range(len(age)), len(age))
    first = estimate_reliability(age, tested, failed).reliability
    second = estimate_reliability(age[order] * unit, tested[order], failed[order]).reliability
    for code, values in first.items():
        np.testing.assert_allclose(second[code], values, atol=1e-6)
        assert np.all((values >= 0) & (values <= 1)) or (code == "P" and np.isnan(values).all())


def test_every_bad_row_is_named():
    with pytest.raises(InputError) as refusal:
        estimate_reliability([-1, 5, 6, 7], [10, 10, 2.5, 4], [1, 11, 0, np.nan])
    assert [problem[:5] for problem in refusal.value.problems] == [
        "Row 1",
        "Row 2",
        "Row 3",
        "Row 4",
    ]
