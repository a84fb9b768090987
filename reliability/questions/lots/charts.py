import pandas as pd

from reliability.language import _
from reliability.questions.common import curves, style
from reliability.questions.common.advice import ADVICE, COLOURS
from reliability.questions.common.settings import Goal

MOST_LOTS = 30
_SYMBOLS = "x", "diamond", "square", "circle"


def _told_apart(names: list[str]) -> list[str]:
    """Upright names take room from the plot, so long ones keep only their ends."""
    ends = [name if len(name) < 9 else "…" + name[-7:] for name in names]
    return ends if len(names) > 8 and len(set(ends)) == len(names) else names


def lots(advice: pd.DataFrame, when: str, goal: Goal) -> style.Figure:
    shown, traces = advice.head(MOST_LOTS), []
    for action, colour, symbol in zip(ADVICE, COLOURS, _SYMBOLS):
        if len(rows := shown[shown.recommendation == action]):
            bars = style.error_bars(rows.reliability, rows.lower, rows.reliability, colour)
            dots = style.points(
                rows.index, rows.reliability, ADVICE[action].capitalize(), colour, symbol
            )
            traces.append(
                dots | {"error_y": bars, "text": (rows.lot + ": " + rows.reason).map(style.plain)}
            )
    name, dash = (
        _("Bound from own rounds"),
        {"symbol": "line-ew-open", "size": 12, "line": {"width": 2}},
    )
    traces.append(style.points(shown.index, shown.own_lower, name, style.NEUTRAL, marker=dash))
    x = style.name_axis(_told_apart(list(shown.lot)))
    x |= {"range": [-0.6, len(shown) - 0.4], "tickangle": -90 if len(shown) > 8 else 0}
    title = _("Reliability as of {when}", when=when)
    y = curves.reliability_axis(title, shown.lower.min(), shown.own_lower.min(), goal.target - 0.01)
    target = style.labelled_left(curves.target_line(goal))  # clear of the best lots
    return style.figure(traces, x, y, style.HEIGHT + 25, shapes=[target], showlegend=True)
