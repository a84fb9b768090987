import numpy as np
import pytest
from scipy import optimize, stats

from reliability import InputError, compare_groups, fit_inspections
from reliability.oneshot.lots.groups import compare_lives
from tests.samples import public

AGE, MAKER = [5, 10, 15, 20] * 2, ["A"] * 4 + ["B"] * 4


def test_mice_match_the_known_answers_and_the_interval_a_plain_profile():
    mice = public("groups_mice")
    found = compare_groups(mice.age, mice.tested, mice.failed, mice.group)
    figures = found.ratio["ge"], found.shape, found.loglik, found.statistic
    assert figures == pytest.approx((0.67868, 2.02828, -80.32020, 5.36844), abs=2e-5)
    assert found.p_value == pytest.approx(0.0205, abs=5e-5)
    assert found.shape_p_value == pytest.approx(stats.chi2.sf(2 * 0.00017, 1), abs=1e-3)

    def loss(point, ratio):
        scale = np.exp(point[0]) * np.where(mice.group == "ge", ratio, 1)
        failing = stats.weibull_min.cdf(mice.age, np.exp(point[1]), scale=scale)
        return -stats.bernoulli.logpmf(mice.failed, failing).sum()

    for end in found.lower["ge"], found.upper["ge"]:
        best = optimize.minimize(loss, [7, 0], (end,), "Nelder-Mead")
        assert 2 * (best.fun - 80.32020) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=2e-3)


def lots_of(log_scales, rounds):
    lot, age = np.repeat(np.arange(len(log_scales)), 4), np.tile([5, 10, 15, 20], len(log_scales))
    failing = stats.weibull_min.cdf(age, 2.5, scale=25 * np.exp(np.array(log_scales)[lot]))
    return age, rounds, np.round(rounds * failing), np.where(lot < 3, "A", "B"), lot


def test_lots_that_are_known_exactly_give_the_t_test_of_their_log_scales():
    scales = [0.3, -0.1, 0.15, -0.2, 0.1, -0.35, -0.1]
    *rows, lot = lots_of(scales, 100_000)
    found, expected = compare_groups(*rows, lot=lot), stats.ttest_ind(scales[3:], scales[:3])
    assert found.p_value == pytest.approx(expected.pvalue, rel=0.01)
    ends = np.exp(expected.confidence_interval())
    assert (found.lower["B"], found.upper["B"]) == pytest.approx(ends, rel=0.005)
    assert compare_groups(*rows).differ and not found.differ


def test_inspections_give_the_ratio_by_which_their_ages_were_scaled():
    since, age, failed = np.array([[0, 4, 8, 11, 0], [4, 8, 11, 11, 14], [2, 5, 9, 1, 0.0]])
    tested, twice = np.where(failed, failed, 30), np.repeat([1, 0.6], 5)
    columns = np.tile(age, 2) * twice, np.tile(tested, 2), np.tile(failed, 2)
    found = compare_lives(*columns, np.repeat(["A", "B"], 5), since=np.tile(since, 2) * twice)
    alone = fit_inspections(np.where(failed, since, age), np.where(failed, age, np.nan), tested)
    assert (found.ratio["B"], found.shape) == pytest.approx((0.6, alone.shape), rel=1e-3)


@pytest.mark.parametrize(
    ("age", "failed", "lot", "status"),
    [
        ([2, 3, 4, 5, 14, 16, 18, 20], [0, 1, 0, 1, 5, 6, 9, 9], None, "confounded"),
        (AGE, [0] * 8, None, "no_failures"),
        (AGE, [0, 1, 2, 3, 2, 6, 9, 15], MAKER, "too_few"),
        ([10] * 8, [0, 1, 0, 1, 5, 6, 9, 9], None, "no_ratio"),
        (AGE, [3, 2, 1, 0, 9, 6, 5, 4], None, "no_ratio"),
        (AGE, [0, 0, 5, 20, 0, 10, 20, 20], None, "no_ratio"),
    ],
)
def test_no_ratio_is_given_that_the_results_cannot_support(age, failed, lot, status):
    found = compare_groups(age, 20, failed, MAKER, lot=lot)
    assert (found.status, found.ratio) == (status, {})
    assert np.isnan(found.p_value) == (status != "no_ratio")


def test_a_group_without_failures_has_only_a_lower_end_and_is_not_the_reference():
    found = compare_groups(AGE, 50, [0, 0, 0, 0, 1, 5, 12, 21], MAKER)
    assert found.reference == "B" and found.differ
    assert 1 < found.lower["A"] < found.ratio["A"] == found.upper["A"] == np.inf


def test_a_group_of_other_ages_does_not_stop_the_rest():
    failed = [0, 2, 5, 9, 1, 5, 12, 21]
    found = compare_groups([*AGE, 1, 2], 50, [*failed, 0, 1], [*MAKER, "C", "C"])
    assert found.left_out == {"C": "confounded"}
    assert found.ratio == compare_groups(AGE, 50, failed, MAKER).ratio


@pytest.mark.parametrize("group", [["A"] * 8, MAKER[1:], [None, *MAKER[1:]]])
def test_bad_groups_are_refused(group):
    with pytest.raises(InputError, match="group"):
        compare_groups(AGE, 20, [1] * 8, group)
