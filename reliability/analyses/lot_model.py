"""Each lot's record and curves. They do not depend on the target, the date or the rules."""

from dataclasses import dataclass

import pandas as pd

from reliability.analyses import ageing, stock
from reliability.analyses.settings import Selection
from reliability.errors import require
from reliability.oneshot.comparison import fit_p_value
from reliability.oneshot.life import LifeModel
from reliability.oneshot.lot_curves import LotCurves, lot_curves, own_curves
from reliability.oneshot.lots import MOST_LOTS, Lots, Spread, fit_spread
from reliability.tables.reader import Dataset
from reliability.tables.values import PER_YEAR


@dataclass(frozen=True)
class LotModel:
    """`records` has a row for each lot, in the order of the curves."""

    records: pd.DataFrame
    unit: str
    scope: tuple[str, ...]
    spread: Spread
    curves: LotCurves
    own: LotCurves

    @property
    def dated(self) -> bool:
        return dated(self.records, self.unit)


def dated(frame: pd.DataFrame, unit: str) -> bool:
    """Whether a calendar date can be turned into each lot's age."""
    return "made" in frame and unit in PER_YEAR


def fit(dataset: Dataset, selection: Selection) -> LotModel:
    frame, scope = stock.chosen_rows(dataset, selection)
    frame = frame[frame.tested > 0]
    if "lot" not in frame:
        frame = frame.assign(lot="All rounds")
        scope += ("The data have no lot column, so all rounds count as one lot.",)
    if ageing.applies(dataset, selection):
        scope += ("The stock's shelf life uses every temperature, so it may differ from these.",)
    groups = frame.assign(failed_new=frame.failed * (frame.age == 0)).groupby("lot")
    require(
        groups.ngroups <= MOST_LOTS,
        f"There are {groups.ngroups:,} lots; the limit is {MOST_LOTS:,}.",
    )
    records = (
        groups[["tested", "failed", "failed_new"]].sum().assign(last=groups.age.max(), critical=0)
    )
    if "made" in frame:
        records["made"] = groups.made.min()
    if "critical" in frame:
        heated = stock.chosen_rows(dataset, selection, every_temperature=True)[0]
        records["critical"] = heated.groupby("lot").critical.sum()
    stored = frame[frame.age > 0]
    require(len(stored), "No stored rounds were tested.")
    age, tested, failed = stored[["age", "tested", "failed"]].to_numpy(float).T
    lots = Lots(records.index.get_indexer(stored.lot), age, tested, failed, len(records))
    spread = fit_spread(lots)
    if not spread.p_value < 0.05 and (p_value := fit_p_value(LifeModel(), lots.pooled)) < 0.05:
        scope += (
            f"A Weibull fits these results poorly (p = {p_value:.2g}), so the bounds may not hold.",
        )
    curves = lot_curves(lots), own_curves(lots)
    return LotModel(records.reset_index(), dataset.unit, scope, spread, *curves)
