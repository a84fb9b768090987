from reliability.language.codes import MODEL_NAMES
from reliability.tables.kinds.events import EVENTS
from reliability.validated import Amount
from reliability.workspace.settings import Group, setting

_DATA = (EVENTS,)


class Settings(Group):
    key = "repairable"
    end: Amount | None = setting(
        None,
        "End of observation",
        "For the systems that have no end in the data. If all have one, it replaces it.",
        about=_DATA,
    )
    least_failures: int = setting(
        5, "Failures per segment", "The fewest on each side of a change point.", ge=1, le=10**6
    )
    change_point: Amount | None = setting(
        None, "Fixed change point", "Only if you knew it before seeing the failures.", about=_DATA
    )
    refits: int = setting(999, "Refits", "Behind each p-value. 0 skips the tests.", ge=0, le=10**5)
    seed: int = setting(0, "Seed", "The same seed gives the same result.", ge=0)
    model: str | None = setting(
        None, "Model", "Weighting all by their fit allows for the choice of model.", about=_DATA
    )
    period: Amount | None = setting(
        None, "Coming period", "How far ahead to predict.", about=_DATA, lasting=True
    )
    mission: Amount | None = setting(
        None, "Mission", "A run without a failure.", about=_DATA, lasting=True
    )


class SimulatedSystem(Group):
    key = "simulated_system"
    model: str = setting("yamada", "True model", "What to simulate from.", MODEL_NAMES)
    values: dict[str, float] = setting({}, about=_DATA)
    expected: Amount = setting(50.0, "Expected failures", "Of each system, by the end.")
    end: Amount | None = setting(None, "Watched until", "The end of observation.", about=_DATA)
    systems: int = setting(1, "Systems", "The size of the fleet.", ge=1, le=10_000)
    draw: int = setting(1, ge=0)
