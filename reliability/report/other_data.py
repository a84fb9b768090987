"""The report's sections on repairable systems and rare events."""

from reliability.analyses import intensity, outlook, rare, rare_uses
from reliability.charts import rates as rate_charts
from reliability.charts import repairable as charts
from reliability.errors import require
from reliability.numerics import Progress
from reliability.report.section import Section
from reliability.report.workspace import Workspace
from reliability.tables.events import EVENTS
from reliability.tables.rates import COUNTS, ESTIMATES


def repairable(workspace: Workspace, progress: Progress) -> Section:
    require(EVENTS.key in workspace.datasets, "There is no failure history.")
    dataset, settings = workspace.datasets[EVENTS.key], workspace.settings.repairable
    confidence, seed = workspace.settings.goal.confidence, workspace.settings.simulation.seed
    result = intensity.compare(dataset, settings.end, settings.segments)
    tests = intensity.test_fits(result, settings.refits, seed, progress=progress)
    key, (period, mission) = (
        outlook.chosen_model(result, settings),
        outlook.lengths(result.history, settings),
    )
    now = outlook.now(result, key, confidence)
    return Section(
        [
            outlook.with_checks(result, now, tests),
            outlook.answers(result, now, period, mission, confidence),
            intensity.verdict(result, tests),
        ],
        {
            "Cumulative failures": charts.cumulative(result, key, period, confidence),
            "Intensity": charts.intensity(result, key, period),
            "Profile likelihood of the change point": charts.change_points(result),
        },
        {
            "Confidence": confidence,
            "End of observation": result.ending,
            "Failures per segment": settings.least_failures,
            "Change point": settings.change_point or "Free",
            "Coming period": period,
            "Mission": mission,
            "Refits": settings.refits,
            "Seed": seed,
        },
        "Non-homogeneous Poisson processes by maximum likelihood, ranked by AICc. Tests of fit "
        "against refitted simulations. Likelihood-ratio intervals, averaged over the models by "
        "their AICc weights, with a gamma frailty for a fleet.",
        [dataset],
    )


def rare_events(workspace: Workspace, progress: Progress) -> Section:
    settings, confidence = workspace.settings.rates, workspace.settings.goal.confidence
    datasets = rare.in_use(
        workspace.datasets.get(COUNTS.key), workspace.datasets.get(ESTIMATES.key)
    )
    evidence = rare.gather(*datasets, confidence)
    result = rare.pool(evidence, settings)
    target, mission, _ = rare_uses.filled_in(result, settings)
    findings = [result.finding, rare_uses.safety(result, settings)]
    named: dict[str, object] = {
        "Counts fitted by": settings.method,
        "Uncertain median": settings.uncertain_median,
        "Weight of the counts": rare.counts_weight(evidence, settings) if all(datasets) else None,
        "Safety target": target,
        "Mission": mission,
        "Confidence": confidence,
        "Seed of the test of a common rate": 0,
    }
    if settings.new_failures or settings.new_exposure:
        findings.append(rare_uses.new_plant(result, settings)[1])
    if rare_uses.describes_a_system(settings):
        findings.append(rare_uses.system(result, settings)[1])
        named |= {
            "Components": settings.copies,
            "They share one rate": settings.same_rate,
            "Other components": settings.others or None,
        }
    return Section(
        findings,
        {
            "Distribution of the rate": rate_charts.distributions(
                result.kinds, result.unit, target
            ),
            "Each source": rate_charts.forest(evidence, result),
            "Mission reliability": rate_charts.mission(result, mission),
        },
        named,
        "A new source's range by the posterior predictive of a lognormal. "
        "Lognormal by moments (Shim and Yim); lognormal and gamma by marginal likelihood.",
        list(filter(None, datasets)),
    )
