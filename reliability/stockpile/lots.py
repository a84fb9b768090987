"""One item's lots as they stand on the date of the advice."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reliability.language import _
from reliability.oneshot.lots.curves import LotCurves, pooled_curves
from reliability.oneshot.lots.draws import untested_curves
from reliability.oneshot.lots.fitted import LotModel, lot_model
from reliability.oneshot.lots.model import LEAST_LOTS
from reliability.stockpile.advice import CLEARED, Rules, advise
from reliability.stockpile.item import Item
from reliability.tables.units import PER_YEAR
from reliability.tables.values import in_years


@dataclass(frozen=True)
class ItemLots:
    item: Item

    @cached_property
    def held(self) -> pd.DataFrame | None:
        """This item's part of the inventory, by lot."""
        held = self.item.records.holdings
        return None if held is None else held.set_index("lot")

    @cached_property
    def rows(self) -> pd.DataFrame:
        return _by_lot(self.item.results.rows)

    @cached_property
    def made(self) -> pd.Series:
        """The year of each lot that has a date: in the results, or else in the inventory."""
        dates = [self.rows.groupby("lot").made.min()] if "made" in self.rows else []
        dates += [] if self.held is None else [self.held.made[self.held.made != ""]]
        known = pd.concat(dates) if dates else pd.Series(dtype=str)
        return known[~known.index.duplicated()].map(in_years).astype(float)

    @property
    def dated(self) -> bool:
        """Whether a calendar date can be turned into the lots' ages."""
        return self.item.records.unit in PER_YEAR and not self.made.empty

    @property
    def date(self) -> dt.date | None:
        """Of the advice. None where each lot is judged by its last test."""
        return self.item.policy.date if self.dated else None

    def ages_on(self, date: dt.date) -> pd.Series:
        years = np.maximum(in_years(date.isoformat()) - self.made, 0)
        return years * PER_YEAR[self.item.records.unit]

    @cached_property
    def model(self) -> LotModel:
        return self.item.cached(lot_model, self.rows)

    @cached_property
    def population_curves(self) -> LotCurves:
        """The curves of the tested lots as members of a population, however few they are."""
        curves = self.model.curves
        return curves if curves.population is not None else pooled_curves(self.model.counts)

    @property
    def rules(self) -> Rules:
        policy, oldest = self.item.policy, self.item.results.oldest
        target = policy.terms.target
        return Rules(
            policy.restrict_below or max(round(1 - 2 * (1 - target), 3), target / 2),
            policy.issue_within or _two_digits(oldest / 7.5),
            policy.test_interval or _two_digits(oldest / 4.5),
        )

    @property
    def only_measured(self) -> pd.Index:
        """The lots that have measured values but no pass/fail results."""
        names = self.item.measured.table.get("lot", []) if self.item.measured else []
        return pd.Index(sorted(set(names)), name="lot").difference(self.model.totals.index)

    @cached_property
    def untested(self) -> pd.Index:
        if self.held is None:
            return self.only_measured
        return self.held.index.difference(self.model.totals.index)

    @cached_property
    def advice(self) -> pd.DataFrame:
        """On the tested lots, worst first."""
        totals, terms = self.model.totals, self.item.policy.terms
        # Lots that stand alone borrow nothing, not even each other's ages.
        oldest = totals["last"].max() if len(totals) >= LEAST_LOTS else totals["last"]
        return advise(self._standing(totals), self.model.curves, terms, self.rules, oldest)

    def advice_on_untested(self) -> pd.DataFrame:
        """Each is judged as a lot drawn from the item's population."""
        lots = self._standing(self.model.totals[:0].reindex(self.untested, fill_value=0))
        curves = untested_curves(self.population_curves, len(lots))
        return advise(lots, curves, self.item.policy.terms, self.rules, self.item.results.oldest)

    def own_lower(self) -> pd.Series:
        """By lot: the bound from its own rounds alone."""
        ages = self.advice.set_index("lot").age
        return self.model.own_lower(ages, self.item.policy.terms.confidence)

    def used_up_by(self, date: dt.date) -> int:
        """How many lots have by then used up the life that the advice leaves them."""
        lots = self.advice
        is_past = lots.lot.map(self.ages_on(date)) > lots.age + lots.life_remaining
        return int((is_past & (lots.life_remaining > 0)).sum())

    def unlike_the_stock(self, life: float) -> tuple[int, int]:
        """How many lots may be kept longer than that shelf life, and how many not so long."""
        lots = self.advice
        cleared = lots.recommendation.isin(CLEARED)
        longer = cleared & (lots.age + lots.life_remaining > life)
        return int(longer.sum()), int((~cleared & (lots.age < life)).sum())

    def _standing(self, totals: pd.DataFrame) -> pd.DataFrame:
        """The totals of some lots, with what `advise` needs to know of them now."""
        last, policy = totals["last"], self.item.policy
        age = self.ages_on(self.date).reindex(last.index) if self.date else last
        undated = age.isna() if self.date else totals.tested == 0
        age = age.fillna(last)
        if not self.dated:
            age = last + policy.later
        elif not policy.date_is_stated:  # a bare year of manufacture can put today before a test
            age = np.maximum(age, last)
        every = _by_lot(self.item.results.all_rows)
        critical = every.groupby("lot").critical.sum() if "critical" in every else pd.Series()
        critical = critical.reindex(last.index, fill_value=0).astype(int)
        lots = totals.assign(age=age, undated=undated, critical=critical)
        return lots.join(self._drift(last.index))

    def _drift(self, names: pd.Index) -> pd.DataFrame:
        """Each lot's `drifted` age, by the estimate, and its `assured` age and its `cause`.

        A lot that was not measured is assured only as long as the worst that was.
        """
        lots = pd.DataFrame({"drifted": np.inf, "assured": np.inf, "cause": ""}, index=names)
        for one in self.item.measured.characteristics if self.item.measured else []:
            lives = pd.DataFrame(one.life.by_lot, index=["estimate", "lower", "claim"])
            own = lives.T.reindex(names)
            if list(one.life.by_lot) == [""]:
                own["estimate"] = one.life.estimate
            assured = own.claim.fillna(one.ceiling) * self.item.factor
            lots["cause"] = lots.cause.mask(assured < lots.assured, one.name)
            lots["assured"] = np.fmin(lots.assured, assured)
            lots["drifted"] = np.fmin(lots.drifted, own.estimate * self.item.factor)
        return lots


def _by_lot(rows: pd.DataFrame) -> pd.DataFrame:
    """Without a column of lots, all rounds count as one lot."""
    return rows[rows.tested > 0].assign(lot=rows.get("lot", _("All rounds")))


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")
