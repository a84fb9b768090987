"""One analysis as the report holds it."""

from dataclasses import dataclass, field
from typing import Any

import plotly.graph_objects as go

from reliability.analyses.finding import Finding
from reliability.tables.reader import Dataset


@dataclass(frozen=True)
class Section:
    """The first finding is the decision. `settings` holds the values in effect, by their labels."""

    findings: list[Finding]
    figures: dict[str, go.Figure | None] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    methods: str = ""
    datasets: list[Dataset] = field(default_factory=list)

    @property
    def is_example(self) -> bool:
        return any(dataset.origin != "own" for dataset in self.datasets)
