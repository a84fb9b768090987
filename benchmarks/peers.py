"""Speed as ratios beside statsmodels and SurPyval, all measured in this one run.

python -m benchmarks.peers
"""

import timeit
import warnings

import numpy as np
import statsmodels.api as sm
import surpyval
from surpyval.recurrent import YamadaDelayedS

from reliability import bayes_weibull, examples, fit_inspections, fit_weibull, run_study
from reliability.questions.repairable.history import history_of
from reliability.repairable.comparison import compare, tests_of_fit
from reliability.repairable.fitting import Segments, fit_model, found
from reliability.repairable.goodness import goodness
from reliability.repairable.models import MODELS
from reliability.repairable.simulate import curve_of, draw_history
from reliability.simulation.presets import PRESETS
from reliability.tables.events import EVENTS
from tests.stocks import inspected


def seconds(work, repeats=5):
    """The median, after one call that is not counted."""
    work()
    return np.median(timeit.repeat(work, number=1, repeat=repeats))


def line(name, ours, theirs):
    print(
        f"{name}: {ours * 1e3:.4g} ms against {theirs * 1e3:.4g} ms, {theirs / ours:.3g} times as "
        f"fast"
    )


def posterior():
    age, failed, band = (
        np.arange(2.0, 13, 2),
        np.array([0, 0, 1, 0, 1, 2]),
        np.linspace(0.5, 30, 100),
    )

    def ours():
        result = bayes_weibull(age, 5, failed)
        return result.reliability(band), result.band(band, 0.9)

    def theirs():
        x, c, n = np.r_[age, age], np.repeat([1, -1], 6), np.r_[5 - failed, failed]
        lognormal = surpyval.LogNormal.from_params
        priors = {"alpha": lognormal([np.log(20), 1]), "beta": lognormal([np.log(3), 0.75])}
        return surpyval.Weibull.fit_bayes(x[n > 0], c[n > 0], n[n > 0], priors=priors).cri(band)

    line("Posterior and 100-point band", seconds(ours, 21), seconds(theirs, 3))


def weibull_fits():
    """Ryu's ten ages. With one round an age, a third of the datasets have no maximum."""
    age, rng, loops = np.arange(11.0, 21), np.random.default_rng(0), []
    family, design = sm.families.Binomial(sm.families.links.CLogLog()), sm.add_constant(np.log(age))
    for rounds in 1, 10, 80:
        failed = rng.binomial(rounds, 1 - np.exp(-((age / 25) ** 2.8)), (15_000, 10)) * 1.0

        def theirs(failed=failed, rounds=rounds):
            return [sm.GLM(np.c_[f, rounds - f], design, family).fit() for f in failed[:300]]

        loops.append(seconds(theirs, 3) / 300)
        ours = seconds(lambda f=failed, n=rounds: fit_weibull(age, n, f)) / len(failed)
        line(f"Weibull fit, {rounds} rounds an age", ours, loops[-1])
    return min(loops)


def inspections():
    for name, visits in ("exact times", 0), ("ten visits", 10):
        since, age, failed, *_ = inspected(
            np.random.default_rng(0), 10_000, visits, 2, 0.4, leaving=0.3
        )
        left, right = np.where(failed, since, age), np.where(failed, age, np.inf)
        ours = seconds(lambda ends=(left, right): fit_inspections(*ends), 21)
        theirs = seconds(lambda a=left, b=right: surpyval.Weibull.fit(xl=a, xr=b), 3)
        line(f"10,000 inspected units, {name}", ours, theirs)


def studies(per_fit):
    son = PRESETS["son"]
    six = son.model_copy(update={"estimators": son.estimators[:6]})
    line(
        "Son's study, six estimators",
        first := seconds(lambda: run_study(six)),
        son.datasets * per_fit,
    )
    line("Son's study, with BW", seconds(lambda: run_study(son), 3), son.datasets * per_fit)
    tenfold = seconds(lambda: run_study(six.rerun(20_000, None)), 1)
    print(f"Ten times the replications: {tenfold / first:.1f} times as long")
    print(f"Ryu's study, with BW: {seconds(lambda: run_study(PRESETS['ryu']), 1):.2g} s")


def repairable():
    dataset = examples.load(examples.examples_of(EVENTS)[0])
    result, rows = compare(history_of(dataset, None)[0], Segments()), dataset.frame
    peer = YamadaDelayedS.fit(rows.time.to_numpy(), c=(rows.event == "end").to_numpy(int))
    theirs = timeit.timeit(lambda: peer.cramer_von_mises(n_boot=200, random_state=0), number=1)
    curve = found(result.fits["yamada"]).curve
    ours = seconds(lambda: goodness(result.history, curve, Segments(), 999, rng=0))
    line("Yamada, one refit", ours / 999, theirs / 200)
    ours = seconds(
        lambda: tests_of_fit(compare(history_of(dataset, None)[0], Segments()), 999, 0), 3
    )
    line("Nine models with 999 refits each, against 200 of Yamada", ours, theirs)
    for failures in 1000, 10_000:
        history = draw_history(curve_of(MODELS["yamada"], [4], 1, failures), 1, rng=0)

        def fit_all(history=history):
            return {key: fit_model(model, history, Segments()) for key, model in MODELS.items()}

        fitted = compare(history, Segments())
        tests = timeit.timeit(lambda fitted=fitted: tests_of_fit(fitted, 999, 0), number=1)
        print(
            f"{failures:,} failures: nine fits {seconds(fit_all, 3):.2g} s, their tests "
            f"{tests:.3g} s"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the peers warn of every dataset without a maximum
    posterior()
    inspections()
    studies(weibull_fits())
    repairable()
