"""Our reruns of the papers' studies beside the figures that they print."""

import numpy as np
import pandas as pd

from reliability.language import N_, _
from reliability.questions.common.question import Finding
from reliability.questions.monte_carlo.tables import place
from reliability.simulation import printed
from reliability.simulation.contrasts import nearest_cell, ranking_text, step_from
from reliability.simulation.presets import plug_in
from reliability.simulation.study import StudyResult


def _ryu(result: StudyResult) -> Finding:
    orders = [order.split() for case in printed.RYU_RANKS.values() for order in case.split(",")]
    pairs = list(zip(result.cells, orders))
    agree = sum(order == sorted(order, key=cell.sse.__getitem__) for cell, order in pairs)
    ranks = pd.DataFrame(
        place(cell) | {_("Ours"): ranking_text(cell), _("Printed"): " < ".join(order)}
        for cell, order in pairs
    )
    rows = []
    for index, tested in enumerate((1, 10, 80)):
        cell = nearest_cell(result, "A", None, tested)
        for pair, ends in printed.RYU_INTERVALS.items():
            ours, theirs = cell.difference(*pair), ends[2 * index : 2 * index + 2]
            rows.append((tested, " - ".join(pair), *ours, *theirs))
    limits = _("Ours low"), _("Ours high"), _("Printed low"), _("Printed high")
    intervals = pd.DataFrame(rows, columns=[_("Rounds per age"), _("Pair"), *limits])
    text = N_("The order of the paper's six estimators is reproduced in {agree} of {count} cells")
    detail = _(
        "With few rounds, P depends on how fits without a maximum are handled, which the paper "
        "does not say. Here their shape is held between 0.05 and 30, and none is dropped."
    )
    tables = {
        _("Rankings (Tables 3 to 5)"): ranks,
        _("Paired intervals, case A (Table 2)"): intervals,
    }
    return Finding(_(text, agree=agree, count=len(orders)), detail, tables=tables)


def _son(result: StudyResult) -> Finding:
    cells = [cell for cell in result.cells if cell.tested in (1, 20, 80)]
    ours, theirs = [c.sse["N"] / c.ages for c in cells], np.ravel(list(printed.SON_ERRORS.values()))
    exact = [np.mean(c.truth * (1 - c.truth) / c.rounds) for c in cells]
    table = pd.DataFrame(map(place, cells)).assign(
        **{_("Ours"): ours, _("Printed"): theirs, _("Exact"): exact}
    )
    step = step_from(result, nearest_cell(result, "a", 10, 4), "ages")
    assert step
    detail = _(
        "The paper finds that in case a more ages help P, leave N unchanged and make SB worse. "
        "Here, from 10 to 20 ages at 4 rounds each, the error per age changes by: {changes}.",
        changes=[f"{code} {step.ratio(code) - 1:+.0%}" for code in ("P", "N", "SB")],
    )
    headline = _("N's error is within {gap:.1%} of the paper's", gap=max(abs(ours / theirs - 1)))
    return Finding(headline, detail, tables={_("N's SSE per age (Table 3)"): table})


def _mun(result: StudyResult) -> Finding:
    rows = []
    for case, cell in zip(result.study.cases, result.cells):
        (shape, error), theirs = plug_in(result.study, case), printed.MUN_FIGURES[case.name]
        rows.append((case.name, shape, theirs[0], cell.sse["BW"], error, theirs[1]))
    errors = _("MSE of BW"), _("MSE, plug-in"), _("Printed MSE")
    table = pd.DataFrame(
        rows, columns=[_("Prior scale"), _("Mean shape"), _("Printed shape"), *errors]
    )
    detail = _(
        "BW is the posterior mean of R(50); the plug-in curve takes the posterior means of the "
        "parameters. The prior is on 1 / scale, since the paper's own form does not give its "
        "results. Maximum likelihood has an MSE of {ours:.3f} over all datasets; the printed "
        "{theirs} cannot be reproduced.",
        ours=result.cells[0].sse["P"],
        theirs=printed.MUN_MAXIMUM_LIKELIHOOD,
    )
    gap = max(abs(row[1] / row[2] - 1) for row in rows)
    headline = _("The mean shapes are within {gap:.1%} of the paper's", gap=gap)
    return Finding(headline, detail, tables={_("Error in R(50)"): table})


BESIDE_THE_PAPER = {"ryu": _ryu, "son": _son, "mun": _mun}
