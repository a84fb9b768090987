"""Pool rare failure rates from counts and published estimates."""

import argparse
from dataclasses import asdict
from typing import Any

from reliability.analyses import rare, rare_uses
from reliability.analyses.settings import Goal, Rates
from reliability.cli import common
from reliability.errors import require
from reliability.rates.lognormal import Lognormal
from reliability.tables.rates import COUNTS, ESTIMATES
from reliability.tables.reader import Dataset


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", help="counts with exposure, or published estimates")
    parser.add_argument("--estimates", metavar="FILE", help="published estimates to combine with")
    parser.add_argument(
        "--weight",
        type=_weight,
        default="equal",
        help="of the counts: equal (default), rows, or 0 to 1",
    )
    parser.add_argument(
        "--method",
        choices=["averaged", "moments", "likelihood"],
        default="averaged",
        help="for the counts (default: averaged)",
    )
    parser.add_argument("--target", type=float, help="a rate that must not be exceeded")
    parser.add_argument("--mission", type=float, help="the exposure of a mission")
    parser.add_argument(
        "--confidence", type=float, default=0.9, help="of the ranges and intervals (default: 0.9)"
    )
    common.add_json(parser)
    common.add_reading(parser, [COUNTS, ESTIMATES])


def _weight(text: str) -> dict[str, object]:
    return (
        {"weights": text}
        if text in ("equal", "rows")
        else {"weights": "own", "weight": float(text)}
    )


def run(options: argparse.Namespace) -> None:
    settings = Rates(
        **options.weight, method=options.method, target=options.target, mission=options.mission
    )
    require(options.file or options.estimates, "Give a file of counts, --estimates, or both.")
    datasets: dict[str, Dataset] = {}
    if options.estimates:
        datasets |= common.load_any(options.estimates, [ESTIMATES], options)
    if options.file:
        datasets |= common.load_any(
            options.file, [COUNTS] if datasets else [COUNTS, ESTIMATES], options
        )
    confidence = Goal(confidence=options.confidence).confidence
    evidence = rare.gather(datasets.get(COUNTS.key), datasets.get(ESTIMATES.key), confidence)
    result = rare.pool(evidence, settings)
    if not options.json:
        common.print_finding(result.finding)
        if options.target or options.mission:
            common.print_finding(rare_uses.safety(result, settings))
        return
    paper, pooled, rate = rare.by_moments(evidence, settings), evidence.pooled, result.rate
    sources = []
    if pooled and evidence.counts is not None:
        rows = zip(evidence.counts.source, pooled.mean, pooled.lower, pooled.upper)
        sources = [dict(zip(("source", "mean", "lower", "upper"), row)) for row in rows]
    common.print_json(
        {
            "status": pooled.status if pooled else "ok",
            "lognormal": _fields(list(paper.values())[-1]),
            "counts": _fields(paper.get(rare.COUNTS)),
            "estimates": _fields(paper.get(rare.PUBLISHED)),
            "lognormal_by_likelihood": _fields(pooled.lognormal if pooled else None),
            "gamma": asdict(pooled.gamma)
            if pooled and pooled.gamma
            else {"shape": None, "rate": None},
            "p_value": pooled.p_value if pooled else None,
            "new_source": pooled.new_source if pooled else None,
            "in_use": _fields(rate),
            "below_target": rate.below(options.target) if options.target else None,
            "mission_reliability": rate.mission_reliability(options.mission)
            if options.mission
            else None,
            "sources": sources,
            "unit": result.unit,
            "summary": f"{result.finding.headline}. {result.finding.detail}",
            "warnings": result.finding.warnings,
        }
    )


def _fields(distribution: Lognormal | None) -> dict[str, Any]:
    return asdict(distribution) if distribution else {"median": None, "log_variance": None}
