"""The report as one self-contained HTML file, and its tables as a workbook."""

import datetime as dt
from dataclasses import fields, is_dataclass
from typing import Any

import jinja2
import pandas as pd
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs
from pydantic import BaseModel

from reliability import __version__
from reliability.analyses.finding import formatted
from reliability.oneshot.priors import DefaultPrior, MeanLifePrior, RangePrior
from reliability.report.section import Section
from reliability.tables.export import to_xlsx
from reliability.tables.reader import ORIGINS, Dataset

MOST_ROWS = 2000
_CHART_WIDTH = 680  # pixels between the margins of A4
_PRIORS = {
    DefaultPrior: "Default: R uniform at the geometric mean age, ln shape normal (ln 3, sd 0.75)",
    MeanLifePrior: "Mun's gamma priors, from a life with",
    RangePrior: "Ranges held at 90%:",
}


def html(title: str, sections: dict[str, Section]) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("reliability.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"formatted": formatted, "chart": _chart, "setting": _setting}
    page = environment.get_template("report.html").render(
        title=title,
        sections=sections,
        datasets=_datasets(sections),
        origins=ORIGINS,
        made=_made(),
        most_rows=MOST_ROWS,
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode(errors="replace")


def workbook(title: str, sections: dict[str, Section]) -> bytes:
    """A first sheet of answers, settings and contents; then every table, and the data."""
    about: list[tuple[str, str, str]] = [("Report", title, _made())]
    tables = {}
    for name, section in sections.items():
        mark = "EXAMPLE " * section.is_example
        for finding in section.findings:
            about.append((mark + name, finding.headline, finding.detail))
            about += [(mark + name, "Warning", warning) for warning in finding.warnings]
            for heading, table in finding.tables.items():
                tables[mark + heading] = table
                about.append((mark + name, f"Sheet {len(tables) + 1}", heading))
        about += [
            (mark + name, label, _setting(v))
            for label, v in section.settings.items()
            if v is not None
        ]
        about.append((mark + name, "Methods", section.methods))
    for number, dataset in enumerate(_datasets(sections), 1):
        tables[f"{'EXAMPLE ' * (dataset.origin != 'own')}Data {number}"] = dataset.frame
        source = (
            f"{ORIGINS[dataset.origin]}: {dataset.name}; unit {dataset.unit or 'not stated'}; "
            f"SHA-256 {dataset.checksum}"
        )
        about.append((f"Data {number}", f"Sheet {len(tables) + 1}", source))
    return to_xlsx({"About": pd.DataFrame(about, columns=["Analysis", "Item", "Detail"])} | tables)


def _made() -> str:
    return f"Made on {dt.date.today()} by Shelfwise {__version__}"


def _datasets(sections: dict[str, Section]) -> list[Dataset]:
    return list({d.checksum: d for section in sections.values() for d in section.datasets}.values())


def _chart(figure: go.Figure) -> str:
    height = min(figure.layout.height, 900)
    return (
        go.Figure(figure)
        .update_layout(template="plotly_white", width=_CHART_WIDTH, height=height)
        .to_json()
    )


def _setting(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, tuple):
        return f"({', '.join(map(_setting, value))})"
    if isinstance(value, BaseModel):
        parts = dict(value)
    elif is_dataclass(value):
        parts = {field.name: getattr(value, field.name) for field in fields(value)}
    else:
        return str(value)
    text = ", ".join(
        f"{name.replace('_', ' ')} {_setting(v)}" for name, v in parts.items() if v is not None
    )
    return f"{_PRIORS.get(type(value), '')} {text}".strip()
