"""With verdicts and measured values of one item, its shelf life is the shortest."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reliability.errors import InputError
from reliability.language import N_, _
from reliability.language.figures import amount, percent
from reliability.questions.common.item import ItemQuestion
from reliability.questions.common.question import Finding
from reliability.questions.common.settings import Selection
from reliability.questions.measurements.lives import Characteristic, Lives
from reliability.tables.units import PER_YEAR

FAILURES = "failures"
"""What limits a life that no characteristic limits."""


def terms(lives: Lives) -> str:
    text = N_("{target} of rounds within limits, {level} confidence")
    if lives.settings.criterion == "mean":
        return _("the mean within limits, {level} confidence", level=percent(lives.goal.confidence))
    return _(text, target=percent(lives.goal.target), level=percent(lives.goal.confidence))


def headline(one: Characteristic, lives: Lives, unit: str, factor: float = 1) -> str:
    life, blanks = one.life, {"name": one.label, "terms": terms(lives)}
    if not life.claim > life.limit / 1e4:
        return _("No shelf life can be claimed, because of {name} ({terms})", **blanks)
    blanks["life"] = amount(life.claim * factor, unit, down=True)
    if life.claim < life.lower:
        text = N_("Shelf life {life}, limited by the oldest age at which {name} was measured")
        return _(text, life=blanks["life"], name=one.label)
    if life.lot is None:
        return _("Shelf life {life}, limited by {name} ({terms})", **blanks)
    return _("Shelf life {life}, limited by {name} in lot {lot} ({terms})", lot=life.lot, **blanks)


@dataclass(frozen=True)
class Beside:
    """The measured values that go with some pass/fail results. `factor` converts their ages."""

    lives: Lives | None = None
    factor: float = 1
    warnings: list[str] = field(default_factory=list)

    @property
    def limiting(self) -> Characteristic | None:
        return self.lives.limiting if self.lives else None

    @property
    def lots(self) -> set[str]:
        return set(self.lives.item_rows.get("lot", [])) if self.lives else set()

    def is_shorter(self, claim: float) -> bool:
        return bool(self.limiting and self.limiting.ceiling * self.factor < claim)

    def claim(self, claim: float) -> float:
        one = self.limiting
        return (
            np.nan_to_num(one.life.claim) * self.factor if one and self.is_shorter(claim) else claim
        )

    def answer(self, alone: Finding, claim: float, unit: str) -> Finding:
        """From the answer of the pass/fail results alone."""
        if not (self.lives and (one := self.limiting)):
            return replace(alone, warnings=alone.warnings + self.warnings)
        if not self.is_shorter(claim):
            text = N_("Failures limit the life. The measured values would allow {life}.")
            opening = _(text, life=amount(one.ceiling * self.factor, unit, down=True))
            warnings = alone.warnings + self.lives.cautions(in_full=False)
            return replace(alone, detail=f"{opening} {alone.detail}", warnings=warnings)
        text = N_("The pass/fail results alone would allow {life}.")
        return replace(
            alone,
            headline=headline(one, self.lives, unit, self.factor),
            detail=f"{_(text, life=amount(claim, unit, down=True))} {alone.detail}",
            warnings=self.lives.cautions() + alone.warnings,
            figures={_("By failures alone"): amount(claim, unit, down=True)},
            notes=[*alone.notes, _("The chart is of the pass/fail results.")],
        )

    def json(self, alone: dict[str, Any]) -> dict[str, Any]:
        if not (self.lives and (one := self.limiting)):
            return alone | {"limited_by": FAILURES}
        both = alone | {"limited_by": FAILURES, "pass_fail_claim": alone["claim"]}
        for key in "estimate", "lower":
            ages = [getattr(each.life, key) * self.factor for each in self.lives.characteristics]
            both[key] = np.fmin.reduce([alone[key], *ages])
        if self.is_shorter(alone["claim"]):
            claim = self.claim(alone["claim"])
            both |= {"claim": claim, "limited_by": one.name, "supported": bool(claim > 0)}
            both["nine_in_ten"] = np.minimum(alone["nine_in_ten"], claim)
        return both

    def by_lot(self, names: pd.Index) -> pd.DataFrame:
        """Each lot's `drifted` age, by the estimate, and its `assured` age and its `cause`.

        A lot that was not measured is assured only as long as the worst that was.
        """
        lots = pd.DataFrame({"drifted": np.inf, "assured": np.inf, "cause": ""}, index=names)
        for one in self.lives.characteristics if self.lives else []:
            own = pd.DataFrame(one.life.by_lot, index=["estimate", "lower", "claim"]).T.reindex(
                names
            )
            if list(one.life.by_lot) == [""]:
                own["estimate"] = one.life.estimate
            assured = own.claim.fillna(one.ceiling) * self.factor
            lots["cause"] = lots.cause.mask(assured < lots.assured, one.name)
            lots["assured"] = np.fmin(lots.assured, assured)
            lots["drifted"] = np.fmin(lots.drifted, own.estimate * self.factor)
        return lots


def beside(stock: ItemQuestion) -> Beside:
    """An example goes only with its own twin."""
    lives = Lives(stock.workspace.changed({Selection.item: stock.item}), stock.work)
    if not lives.datasets or not stock.datasets or not stock.dataset.goes_with(lives.dataset):
        return Beside()
    if stock.item != lives.item and max(len(stock.items), len(lives.items)) > 1:
        if stock.items and lives.items:
            return Beside()
        text = N_("The measured values are left out: name the item in both tables.")
        return Beside(warnings=[_(text)])
    if stock.item and lives.item and stock.item != lives.item:
        text = N_("The measured values are left out, as they are of another item: {item}.")
        return Beside(warnings=[_(text, item=lives.item)])
    if stock.unit != lives.unit and not {stock.unit, lives.unit} <= set(PER_YEAR):
        text = N_("The measured values are left out: give both tables the same unit of time.")
        return Beside(warnings=[_(text)])
    try:
        warnings = [] if lives.limiting else lives.cautions(in_full=False)
    except InputError as error:
        text = N_("The measured values could not be analysed, and may limit the life. {why}")
        return Beside(warnings=[_(text, why=str(error))])
    return Beside(lives, PER_YEAR.get(stock.unit, 1) / PER_YEAR.get(lives.unit, 1), warnings)
