"""Our reruns of the papers' studies beside the figures that they print."""

import numpy as np
import pandas as pd

from reliability.analyses.finding import Finding
from reliability.simulation.contrasts import ranking, step_from
from reliability.simulation.presets import plug_in
from reliability.simulation.study import Cell, StudyResult

# Ryu, Back and Son (2010), Table 2: paired 90% intervals in case A at 1, 10 and 80 rounds.
RYU_INTERVALS = {
    "N C": (1.6543, 1.6774, 0.1154, 0.1203, -0.0330, -0.0319),
    "N P": (1.9642, 1.9870, 0.1892, 0.1931, 0.0233, 0.0238),
    "N B": (2.0541, 2.0704, 0.1293, 0.1339, -0.0320, -0.0310),
    "N NB": (1.9844, 2.0008, 0.0648, 0.0700, -0.0524, -0.0511),
    "N SB": (0.0420, 0.0501, -0.6637, -0.6540, -0.0442, -0.0430),
    "C P": (0.3003, 0.3192, 0.0717, 0.0748, 0.0554, 0.0564),
    "C B": (0.3913, 0.4015, 0.0133, 0.0141, 0.0009, 0.0009),
    "C NB": (0.3170, 0.3365, -0.0528, -0.0482, -0.0202, -0.0186),
    "C SB": (-1.6298, -1.6098, -0.7829, -0.7705, -0.0123, -0.0101),
    "P B": (0.0796, 0.0938, -0.0609, -0.0582, -0.0555, -0.0545),
    "P NB": (0.0090, 0.0250, -0.1256, -0.1220, -0.0759, -0.0747),
    "P SB": (-1.9404, -1.9187, -0.8553, -0.8446, -0.0678, -0.0664),
    "B NB": (-0.0748, -0.0645, -0.0663, -0.0621, -0.0210, -0.0195),
    "B SB": (-2.0227, -2.0097, -0.7964, -0.7845, -0.0131, -0.0110),
    "NB SB": (-1.9534, -1.9397, -0.7317, -0.7207, 0.0073, 0.0091),
}
# Their Tables 3 to 5, best first, at 1, 4, 8, 10, 40 and 80 rounds.
_RYU_RANKS = {
    "A": "B NB P C SB N,P B C NB N SB,P B C NB N SB,P B C NB N SB,P N B C NB SB,P N B C SB NB",
    "B": "NB P B C N SB,P NB B C N SB,P NB B C N SB,P B NB C N SB,P N B C NB SB,P N SB B C NB",
    "C": "NB P C B N SB,P NB B C N SB,P NB B C N SB,P B NB C N SB,P N B C NB SB,P N SB B C NB",
}
# Son and Ryu (2011), Table 3: N's SSE per age with 4, 10 and 20 ages, each at 1, 20 and 80 rounds.
SON_ERRORS = {
    "a": (0.1883, 0.0095, 0.0024, 0.1876, 0.0095, 0.0023, 0.1863, 0.0093, 0.0023),
    "b": (0.2279, 0.0111, 0.0028, 0.2200, 0.0108, 0.0027, 0.2189, 0.0108, 0.0027),
    "c": (0.2300, 0.0118, 0.0029, 0.2283, 0.0113, 0.0029, 0.2256, 0.0112, 0.0028),
}
# Mun, Sun and Bae (2013): the mean shape and the MSE of R(50), by the prior's scale.
_MUN = {"20": (2.015, 0.00853), "30": (1.773, 0.00535), "40": (1.560, 0.0118)}
_MUN_MAXIMUM_LIKELIHOOD = 0.0179


def ranking_text(cell: Cell) -> str:
    return " < ".join(" = ".join(group) for group in ranking(cell))


def _ryu(result: StudyResult) -> Finding:
    printed = [ranks.split() for case in _RYU_RANKS.values() for ranks in case.split(",")]
    agree = sum(
        order == sorted(order, key=cell.sse.__getitem__)
        for cell, order in zip(result.cells, printed)
    )
    ranks = pd.DataFrame(
        [(c.case, c.tested, ranking_text(c), " < ".join(p)) for c, p in zip(result.cells, printed)],
        columns=["Case", "Rounds per age", "Ours", "Printed"],
    )
    cells = [c for c in result.cells if c.case == "A" and c.tested in (1, 10, 80)]
    intervals = pd.DataFrame(
        [
            (
                cell.tested,
                pair.replace(" ", " - "),
                *cell.difference(pair.split()[0], pair.split()[1]),
                *ends[2 * i : 2 * i + 2],
            )
            for i, cell in enumerate(cells)
            for pair, ends in RYU_INTERVALS.items()
        ],
        columns=["Rounds per age", "Pair", "Ours low", "Ours high", "Printed low", "Printed high"],
    )
    return Finding(
        f"The order of the paper's six estimators is reproduced in {agree} of {len(printed)} cells",
        "With few rounds, P depends on how fits without a maximum are handled, which the paper "
        "does not say. Here their shape is held between 0.05 and 30, and none is dropped.",
        tables={"Rankings (Tables 3 to 5)": ranks, "Paired intervals, case A (Table 2)": intervals},
    )


def _son(result: StudyResult) -> Finding:
    cells = [cell for cell in result.cells if cell.tested in (1, 20, 80)]
    table = pd.DataFrame(
        [
            (
                c.case,
                c.ages,
                c.tested,
                c.sse["N"] / c.ages,
                printed,
                np.mean(c.truth * (1 - c.truth) / c.rounds),
            )
            for c, printed in zip(cells, np.ravel(list(SON_ERRORS.values())))
        ],
        columns=["Case", "Ages", "Rounds per age", "Ours", "Printed", "Exact"],
    )
    start = next(c for c in result.cells if (c.case, c.ages, c.tested) == ("a", 10, 4))
    step = step_from(result, start, "ages")
    assert step
    changes = ", ".join(f"{code} {step.ratio(code) - 1:+.0%}" for code in ("P", "N", "SB"))
    return Finding(
        f"N's error is within {np.max(np.abs(table.Ours / table.Printed - 1)):.1%} of the paper's",
        "The paper finds that in case a more ages help P, leave N unchanged and make SB worse. "
        f"Here, from 10 to 20 ages at 4 rounds each, the error per age changes by: {changes}.",
        tables={"N's SSE per age (Table 3)": table},
    )


def _mun(result: StudyResult) -> Finding:
    rows = []
    for case, cell in zip(result.study.cases, result.cells):
        (shape, error), printed = plug_in(result.study, case), _MUN[case.name]
        rows.append((case.name, shape, printed[0], cell.sse["BW"], error, printed[1]))
    columns = [
        "Prior scale",
        "Mean shape",
        "Printed shape",
        "MSE of BW",
        "MSE, plug-in",
        "Printed MSE",
    ]
    table = pd.DataFrame(rows, columns=columns)
    gap = np.max(np.abs(table["Mean shape"] / table["Printed shape"] - 1))
    return Finding(
        f"The mean shapes are within {gap:.1%} of the paper's",
        "BW is the posterior mean of R(50); the plug-in curve takes the posterior means of the "
        "parameters. The prior is on 1 / scale, since the paper's own form does not give its "
        f"results. Maximum likelihood has an MSE of {result.cells[0].sse['P']:.3f} over all "
        f"datasets; the printed {_MUN_MAXIMUM_LIKELIHOOD} cannot be reproduced.",
        tables={"Error in R(50)": table},
    )


BESIDE_THE_PAPER = {"ryu": _ryu, "son": _son, "mun": _mun}
