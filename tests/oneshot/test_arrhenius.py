import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from reliability.heat import BOLTZMANN
from reliability.oneshot.accelerated.arrhenius import by_temperature, stacked
from reliability.oneshot.bounds.profile import Profile
from tests.samples import public_path

AGE, KELVIN = np.array([5, 10, 1, 2, 0.3, 0.6]), np.repeat([295.0, 325, 345], 2)


def test_electro_explosive_devices(shelfwise):
    result = shelfwise(
        "oneshot", public_path("quantal_electro_explosive"), "--use-temperature", 298
    )
    expected = {"shape": 1.21358, "activation_energy": 0.34187, "scale": 54.091, "loglik": -53.5059}
    assert {name: result["arrhenius"][name] for name in expected} == pytest.approx(
        expected, rel=2e-5
    )
    life = result["shelf_life"]
    assert (
        0
        < life["lower"]
        < life["estimate"]
        == pytest.approx(54.091 * (-np.log(0.9)) ** (1 / 1.21358), rel=1e-4)
    )
    assert sum(result["data"]["tested"]) == 30 and "of 3 temperatures" in " ".join(
        result["warnings"]
    )


@pytest.mark.parametrize("seed", range(5))
def test_fit_and_profile_match_statsmodels(seed):
    scale = 25 * np.exp(0.6 / BOLTZMANN * (1 / KELVIN - 1 / 295))
    failed = np.random.default_rng(seed).binomial(40, 1 - np.exp(-((AGE / scale) ** 2)))
    counts, family = np.c_[failed, 40 - failed], sm.families.Binomial(sm.families.links.CLogLog())
    heat = (1 / 290 - 1 / KELVIN) / BOLTZMANN
    peer = sm.GLM(counts, np.c_[np.ones(6), np.log(AGE), heat], family).fit(tol=1e-12)
    model, trials = stacked(by_temperature(AGE, np.full(6, 40), failed, KELVIN, 0 * AGE), 290, 30)
    curves = model.best(trials.batch())[0]
    level, shape, slope = peer.params
    assert np.r_[curves.scale, curves.shape, curves.energy] == pytest.approx(
        [np.exp(-level / shape), shape, slope / shape], rel=1e-4
    )
    lower = Profile(model, trials).lower_life(0.9, 0.9)
    held = sm.GLM(
        counts, np.c_[np.log(AGE / lower), heat], family, offset=np.full(6, np.log(-np.log(0.9)))
    ).fit()
    assert held.deviance - peer.deviance == pytest.approx(stats.norm.ppf(0.9) ** 2, abs=1e-4)


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        ("5,9,0,20 9,9,0,20 1,9,0,60 2,9,0,60", "no_failures"),
        ("5,9,1,20 1,9,3,60", "confounded"),
        ("5,9,0,20 9,9,0,20 1,9,2,60 2,9,5,60", "separated_by_heat"),
        ("5,30,4,20 9,30,12,20 5,30,1,60 9,30,3,60", "no_acceleration"),
        ("5,30,4,20 9,30,2,20 5,30,20,60 9,30,12,60", "not_increasing"),
    ],
)
def test_fits_without_a_maximum_are_named_and_still_get_a_bound(shelfwise, file, rows, status):
    result = shelfwise("oneshot", file("\n".join(["age,n,f,temp (C)", *rows.split()])))
    assert (result["arrhenius"]["status"], result["arrhenius"]["shape"]) == (status, None)
    assert 0 <= result["shelf_life"]["lower"] < 30


def test_a_storage_temperature_is_never_ignored_or_guessed(shelfwise, file):
    path = file("age,n,f\n5,9,1\n9,9,4")
    assert "two or more temperatures" in shelfwise(
        "oneshot", path, "--use-temperature", 298, refused=True
    )
    assert "in kelvin" in shelfwise("oneshot", path, "--use-temperature", 25, refused=True)
