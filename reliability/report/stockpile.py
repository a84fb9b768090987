"""The report's sections on pass/fail results and their planning."""

from typing import Any

from reliability.analyses import (
    accuracy,
    ageing,
    belief,
    estimates,
    lot_advice,
    plans,
    shelf,
    stock,
    study_setup,
)
from reliability.analyses.papers import BESIDE_THE_PAPER
from reliability.analyses.settings import Settings
from reliability.charts import accuracy as accuracy_charts
from reliability.charts import decisions, oneshot
from reliability.errors import require
from reliability.numerics import Progress
from reliability.oneshot.estimators import ESTIMATORS
from reliability.oneshot.priors import DEFAULT_PRIOR
from reliability.oneshot.shelf import METHODS
from reliability.report.section import Section
from reliability.report.workspace import Workspace
from reliability.simulation.contrasts import FACTORS, ranking, steps
from reliability.simulation.study import run_study
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.reader import Dataset

_WITH_LOTS = "With lots, the lower of that and the credible bound under lognormal lot scales."


def _records(workspace: Workspace) -> Dataset:
    require(PASS_FAIL.key in workspace.datasets, "There are no pass/fail results.")
    return workspace.datasets[PASS_FAIL.key]


def _goal(settings: Settings) -> dict[str, Any]:
    return {"Target reliability": settings.goal.target, "Confidence": settings.goal.confidence}


def _claim(settings: Settings) -> dict[str, Any]:
    return _goal(settings) | {"Limit, in oldest ages tested": settings.goal.extrapolation}


def shelf_life(workspace: Workspace, progress: Progress) -> Section:
    dataset, settings, goal = _records(workspace), workspace.settings, workspace.settings.goal
    chosen = stock.select(dataset, settings.selection)
    prior = stock.weibull_prior(settings.life_prior, chosen.oldest)
    result = shelf.assess(chosen, settings)
    updated = belief.update(chosen, goal, prior, settings.outlook.age)
    findings = [
        result.finding,
        shelf.distributions(chosen, goal),
        shelf.bounds_by_method(chosen, goal, settings.bound, prior),
        updated.finding,
    ]
    if prior != DEFAULT_PRIOR:
        findings.append(belief.sensitivity(chosen, goal, prior))
    return Section(
        findings,
        {
            "Reliability against age": oneshot.life_curve(chosen, goal, result),
            "Weibull probability plot": oneshot.weibull_paper(chosen, result),
            "Prior and posterior": oneshot.prior_and_posterior(chosen, goal, updated),
        },
        _claim(settings)
        | {
            "Duds when new": result.model.with_duds,
            "Weibull prior": prior,
            "Seed of the replays and tests of fit": 0,
        },
        f"Weibull by binomial maximum likelihood. Lower bound: {METHODS[result.life.method]}. "
        f"{_WITH_LOTS} Likelihood-ratio band through the bound. Bayesian Weibull by quadrature.",
        [dataset],
    )


def accelerated_ageing(workspace: Workspace, progress: Progress) -> Section:
    dataset, settings = _records(workspace), workspace.settings
    result = ageing.assess(dataset, settings.selection, settings.goal, settings.storage.kelvin)
    fitted = result.life.status == "ok"
    return Section(
        [result.finding],
        {
            "At each temperature": decisions.by_temperature(result, settings.goal),
            "At the storage temperature": decisions.at_storage(result, settings.goal)
            if fitted
            else None,
        },
        _claim(settings)
        | {
            "Storage temperature (K)": result.parameters["temperature"],
            "Seed of the replays and test of fit": 0,
        },
        f"Weibull-Arrhenius by binomial maximum likelihood. Lower bound: {METHODS['calibrated']}. "
        f"{_WITH_LOTS}",
        [dataset],
    )


def lots(workspace: Workspace, progress: Progress) -> Section:
    dataset, settings = _records(workspace), workspace.settings
    model, advice = lot_advice.answer(dataset, settings)
    labels = ("Restrict below", "Issue first within", "Test interval")
    return Section(
        [advice.finding],
        {
            f"Reliability and lower bound (at most {decisions.MOST_LOTS} lots)": decisions.lots(
                advice, settings.goal
            )
        },
        _claim(settings)
        | {"As of": advice.when}
        | dict(zip(labels, lot_advice.thresholds(model, settings.goal, settings.lots)))
        | {"Weibull prior": DEFAULT_PRIOR, "Prior of shape times spread": "Half-normal, scale 1.5"},
        "Weibull with a common shape and a normal effect on each lot's log scale, by quadrature.",
        [dataset],
    )


def estimators(workspace: Workspace, progress: Progress) -> Section:
    """Always of the loaded results, even while the page shows a simulated draw."""
    dataset, settings = _records(workspace), workspace.settings
    chosen = stock.select(dataset, settings.selection)
    priors = stock.all_priors(settings.age_priors, settings.life_prior, chosen.oldest)
    truth = estimates.truth_of(dataset, chosen, settings.comparison)
    result = estimates.estimate(chosen, priors, settings.goal.confidence, truth)
    stated = {"Stated true curve": truth} if settings.comparison.stated_truth else {}
    return Section(
        [result.finding],
        {"Reliability against age by each estimator": oneshot.estimators(result, "BW")},
        {"Confidence": settings.goal.confidence, "Priors": priors, **stated},
        f"{', '.join(e.label for e in ESTIMATORS.values())}. Exact (Clopper-Pearson) intervals.",
        [dataset],
    )


def test_plan(workspace: Workspace, progress: Progress) -> Section:
    settings, plan = workspace.settings, workspace.settings.plan
    datasets = [_records(workspace)] if plan.belief == "posterior" else []
    chosen = stock.select(datasets[0], settings.selection) if datasets else None
    prior = stock.weibull_prior(settings.life_prior, chosen.oldest) if chosen else DEFAULT_PRIOR
    result = plans.compare(plan, settings.goal, chosen, prior)
    stated = {
        "Scale": plan.scale,
        "Shape": plan.shape,
        "Scale within a factor": plan.scale_factor,
        "Shape within a factor": plan.shape_factor,
    }
    return Section(
        [
            result.finding,
            plans.rounds_needed(plan, settings.goal, chosen, prior),
            plans.demonstration(settings.goal, plan.failures)[1],
        ],
        {"Rounds to fire at each age": decisions.rounds(result)},
        _goal(settings)
        | {
            "Budget": plan.rounds,
            "Ages available": plans.ages_text(plan, chosen),
            "Seed of the simulation": 0,
        }
        | ({"Weibull prior": prior} if chosen else stated),
        "Least expected large-sample variance of log shelf life, by exchange of whole rounds.",
        datasets,
    )


def monte_carlo(workspace: Workspace, progress: Progress) -> Section:
    settings, run = workspace.settings, workspace.settings.simulation
    datasets = [_records(workspace)] if run.study == "programme" else []
    chosen = stock.select(datasets[0], settings.selection) if datasets else None
    study, about = study_setup.build(settings, chosen)
    study_setup.require_interactive(study)
    result = run_study(study, progress=progress)
    cell = accuracy.find_cell(result, run.case, run.ages, run.tested)
    findings = [accuracy.verdict(result, cell, about), accuracy.overview(result)]
    if run.study in BESIDE_THE_PAPER:
        findings.append(BESIDE_THE_PAPER[run.study](result))
    figures = {
        "Mean estimates against the truth": accuracy_charts.mean_curves(
            cell, chosen.unit if chosen else "", ranking(cell)[0][0]
        )
    }
    for factor in FACTORS:
        if steps(result, cell, factor):
            title = f"Error against the {accuracy.FACTOR_NAMES[factor].lower()}"
            figures[title] = accuracy_charts.error_against(result, cell, factor)
    named = {
        name.replace("_", " ").capitalize(): value
        for name, value in study
        if value != () and name != "version"
    }
    return Section(
        findings,
        dict(figures),
        named,
        "Simulated datasets shared by all estimators; paired t intervals.",
        datasets,
    )
