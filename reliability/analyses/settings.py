"""Every choice that a user can make, in groups. None stands for a default taken from the data.

Workspaces store these names. Add a setting with a default; never rename or remove one.
"""

import datetime as dt
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from reliability.oneshot.shelf import EXTRAPOLATION, Terms
from reliability.repairable.fitting import Segments
from reliability.repairable.models import model_named
from reliability.validated import Amount, Validated


class Selection(Validated):
    item: str | None = None
    defects: Literal["failed", "critical", "critical and major", "major", "minor"] = "failed"
    temperature: Amount | None = None


class Goal(Validated):
    target: float = Field(default=0.9, gt=0, lt=1)
    confidence: float = Field(default=0.9, ge=0.5, le=0.999)
    extrapolation: float = Field(default=EXTRAPOLATION, ge=1, le=1e6)

    @property
    def terms(self) -> Terms:
        return Terms(**dict(self))


class Bound(Validated):
    method: Literal["calibrated", "likelihood_ratio", "wald", "posterior"] = "calibrated"
    initial_duds: bool = False


class AgePriors(Validated):
    beta_a: Amount = 1.0
    beta_b: Amount = 1.0
    normal_mean: float = Field(default=0.8, ge=0, le=1)
    normal_sd: Amount = 0.08
    ceiling: float = Field(default=1.0, gt=0, le=1)


class LifePrior(Validated):
    kind: Literal["default", "mean_life", "ranges"] = "default"
    mean_life: Amount | None = None
    sd_life: Amount | None = None
    age: Amount | None = None
    reliability: tuple[float, float] = (0.85, 0.97)
    shape: tuple[float, float] = (1.0, 4.0)


class Comparison(Validated):
    stated_truth: bool = False
    scale: Amount | None = None
    shape: Amount = 2.0
    draw: int = Field(default=0, ge=0)
    """0 for the loaded results; otherwise the seed of a draw from the truth."""


class Outlook(Validated):
    age: Amount | None = None


class LotRules(Validated):
    date: dt.date | None = None
    as_of: Literal["today", "last_test"] = "today"
    """Where no date is given."""
    later: float = Field(default=0.0, ge=0, le=1e30)
    restrict_below: float | None = Field(default=None, gt=0, lt=1)
    issue_within: Amount | None = None
    test_interval: Amount | None = None


class Storage(Validated):
    celsius: float | None = Field(default=None, ge=-120, le=700)

    @property
    def kelvin(self) -> float | None:
        return None if self.celsius is None else self.celsius + 273.15


class Plan(Validated):
    rounds: int = Field(default=200, ge=2, le=10**7)
    ages: str = ""
    belief: Literal["stated", "posterior"] = "stated"
    scale: Amount = 25.0
    shape: float = Field(default=2.8, ge=0.1, le=30)
    scale_factor: float = Field(default=1.5, ge=1, le=100)
    shape_factor: float = Field(default=1.5, ge=1, le=10)
    own: str = ""
    margin: float = Field(default=0.1, gt=0, lt=1)
    failures: int = Field(default=0, ge=0, le=10**6)


class Simulation(Validated):
    study: Literal["programme", "ryu", "son", "mun", "custom"] = "programme"
    replications: int | None = Field(default=None, ge=10, le=10**9)
    seed: int = Field(default=0, ge=0, le=10**15)
    case: str | None = None
    ages: int | None = None
    tested: float | None = None


class CustomStudy(Validated):
    truth: Literal["weibull", "lognormal", "line", "table"] = "weibull"
    scale: Amount = 25.0
    shape: Amount = 2.8
    median: Amount = 22.0
    sigma: Amount = 0.5
    start: float = Field(default=0.98, ge=0, le=1)
    drop: float = 0.01
    table: str = "0, 0.99\n10, 0.95\n20, 0.7"
    ages: str = "5, 10, 15, 20\n2 to 20 by 2"
    tested: str = "5, 20, 80"
    trend: Literal["constant", "rising", "falling"] = "constant"


class Repairable(Validated):
    end: Amount | None = None
    least_failures: int = Field(default=5, ge=1, le=10**6)
    change_point: Amount | None = None
    refits: int = Field(default=999, ge=0, le=100_000)
    model: str | None = None
    period: Amount | None = None
    mission: Amount | None = None

    @property
    def segments(self) -> Segments:
        return Segments(self.least_failures, self.change_point)


class SimulatedSystem(Validated):
    model: Annotated[str, AfterValidator(lambda key: model_named(key).key)] = "yamada"
    values: dict[str, float] = Field(default_factory=dict)
    expected: Amount = 50.0
    end: Amount | None = None
    systems: int = Field(default=1, ge=1, le=10_000)
    draw: int = Field(default=1, ge=0)


class Rates(Validated):
    method: Literal["averaged", "moments", "likelihood"] = "averaged"
    uncertain_median: bool = True
    weights: Literal["equal", "rows", "own"] = "equal"
    weight: float = Field(default=0.5, ge=0, le=1)
    target: Amount | None = None
    mission: Amount | None = None
    new_failures: int = Field(default=0, ge=0, le=10**12)
    new_exposure: Amount | None = None
    layout: Literal["series", "parallel", "k_out_of_n"] = "series"
    copies: int = Field(default=3, ge=1, le=10**6)
    needed: int = Field(default=2, ge=1, le=10**6)
    same_rate: bool = True
    others: str = ""


class Report(Validated):
    title: str = "Reliability review"
    analyses: tuple[str, ...] | None = None


class Settings(Validated):
    selection: Selection = Selection()
    goal: Goal = Goal()
    bound: Bound = Bound()
    age_priors: AgePriors = AgePriors()
    life_prior: LifePrior = LifePrior()
    comparison: Comparison = Comparison()
    outlook: Outlook = Outlook()
    lots: LotRules = LotRules()
    storage: Storage = Storage()
    plan: Plan = Plan()
    simulation: Simulation = Simulation()
    custom_study: CustomStudy = CustomStudy()
    repairable: Repairable = Repairable()
    simulated_system: SimulatedSystem = SimulatedSystem()
    rates: Rates = Rates()
    report: Report = Report()

    def value(self, path: str) -> Any:
        """`path` is "group.name", or "group.name.key" within a dictionary."""
        group, name, *key = path.split(".", 2)
        value = getattr(getattr(self, group), name)
        return value.get(key[0]) if key else value

    def changed(self, path: str, value: object) -> "Settings":
        group, name, *key = path.split(".", 2)
        old = getattr(self, group)
        if key:
            value = {**getattr(old, name), key[0]: value}
        return self.model_copy(update={group: type(old)(**{**dict(old), name: value})})

    def for_new_data(self, kind: str) -> "Settings":
        """Without the choices that described the data being replaced."""
        result = self
        for path in ["report.analyses", *_ABOUT_THE_DATA.get(kind, "").split()]:
            result = result.changed(path, Settings().value(path))
        return result


_ABOUT_THE_DATA = {
    "passfail": "comparison.draw outlook.age simulation.ages simulation.tested lots.later "
    "lots.issue_within lots.test_interval",
    "events": "repairable.end repairable.change_point repairable.model repairable.period "
    "repairable.mission simulated_system.values simulated_system.end",
} | dict.fromkeys(
    ("counts", "estimates"), "rates.target rates.mission rates.new_failures rates.new_exposure"
)
