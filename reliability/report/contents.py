"""Which analyses a report can hold, and which it holds unless the user says otherwise."""

from collections.abc import Callable, Iterable

from reliability.analyses import ageing, rare
from reliability.analyses.finding import Finding
from reliability.errors import InputError, require
from reliability.numerics import Progress
from reliability.report import other_data, stockpile
from reliability.report.section import Section
from reliability.report.workspace import Workspace

ANALYSES: dict[str, tuple[str, Callable[[Workspace, Progress], Section]]] = {
    "accelerated_ageing": ("Accelerated ageing", stockpile.accelerated_ageing),
    "shelf_life": ("Shelf life", stockpile.shelf_life),
    "lots": ("Lots", stockpile.lots),
    "estimators": ("Estimators", stockpile.estimators),
    "test_plan": ("Test plan", stockpile.test_plan),
    "monte_carlo": ("Monte Carlo", stockpile.monte_carlo),
    "repairable": ("Repairable systems", other_data.repairable),
    "rare_events": ("Rare events", other_data.rare_events),
}


def on_loaded_data(workspace: Workspace) -> dict[str, bool]:
    """The analyses that suit the data, and whether those data are the user's own."""
    datasets, found = workspace.datasets, {}
    if records := datasets.get("passfail"):
        heated = "temp_k" in records.frame and ageing.applies(records, workspace.settings.selection)
        keys = [
            "accelerated_ageing" if heated else "shelf_life",
            *["lots"] * ("lot" in records.frame),
            "estimators",
        ]
        found = dict.fromkeys(keys, records.origin == "own")
    if events := datasets.get("events"):
        found["repairable"] = events.origin == "own"
    if tables := list(filter(None, rare.in_use(datasets.get("counts"), datasets.get("estimates")))):
        found["rare_events"] = all(table.origin == "own" for table in tables)
    return found


def usual(workspace: Workspace) -> list[str]:
    """Examples are left out as soon as any data are the user's own."""
    found = on_loaded_data(workspace)
    return [key for key, own in found.items() if own] or list(found)


def chosen(workspace: Workspace) -> list[str]:
    wanted = workspace.settings.report.analyses
    return usual(workspace) if wanted is None else [key for key in ANALYSES if key in wanted]


def build(
    workspace: Workspace, keys: Iterable[str], *, progress: Progress | None = None
) -> dict[str, Section]:
    """By title. An analysis that cannot be made says why, and the others go on."""
    analyses = [ANALYSES[key] for key in ANALYSES if key in keys]
    require(analyses, "Choose at least one analysis.")
    sections: dict[str, Section] = {}

    def report(done: float) -> None:
        if progress:
            progress((len(sections) + done) / len(analyses))

    for title, analyse in analyses:
        report(0)
        try:
            sections[title] = analyse(workspace, report)
        except InputError as error:
            sections[title] = Section(
                [Finding("This analysis could not be made", warnings=tuple(error.lines))]
            )
    return sections
