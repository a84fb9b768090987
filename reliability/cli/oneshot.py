"""Reliability and shelf life from pass/fail results."""

import argparse
from dataclasses import asdict
from typing import Any, get_args

import pandas as pd

from reliability.analyses import shelf, stock
from reliability.analyses.finding import Finding, with_unit
from reliability.analyses.settings import Bound, Goal, LifePrior, Selection, Settings
from reliability.cli import common
from reliability.errors import require, require_confidence, require_fraction
from reliability.oneshot.estimators import ESTIMATORS
from reliability.oneshot.shelf import METHODS
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.reader import Dataset


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="CSV, text or a workbook")
    add_settings(parser)
    common.add_json(parser)
    common.add_reading(parser, [PASS_FAIL], *common.FOR_PASS_FAIL)


def add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--target", type=float, default=0.9, help="reliability (default: 0.9)")
    parser.add_argument("--confidence", type=float, default=0.9, help="one-sided (default: 0.9)")
    parser.add_argument("--method", choices=METHODS, default="calibrated", help="of the bound")
    parser.add_argument("--initial-duds", action="store_true", help="estimate R when new too")
    parser.add_argument("--prior-mean-life", type=float, help="for BW and --method posterior")
    parser.add_argument("--prior-sd-life", type=float, help="goes with --prior-mean-life")
    parser.add_argument("--item", help="the item type to analyse, if there are several")
    classes = get_args(Selection.model_fields["defects"].annotation)
    parser.add_argument("--defects", choices=classes, default="failed", help="the class to count")


def settings_from(options: argparse.Namespace, dataset: Dataset) -> Settings:
    require_fraction("target reliability", options.target)
    require_confidence(options.confidence)
    mean, sd = options.prior_mean_life, options.prior_sd_life
    require((mean is None) == (sd is None), "Give --prior-mean-life and --prior-sd-life together.")
    items = stock.items(dataset.frame)
    require(
        options.item in items or (options.item is None and len(items) < 2),
        f"Choose one item type with --item. The file has: {', '.join(items[:30]) or 'none'}.",
    )
    require(
        options.defects in stock.defect_classes(dataset.frame),
        f"The file has no counts of {options.defects} defectives.",
    )
    return Settings(
        selection=Selection(item=options.item, defects=options.defects),
        goal=Goal(target=options.target, confidence=options.confidence),
        bound=Bound(method=options.method, initial_duds=options.initial_duds),
        life_prior=LifePrior(
            kind="default" if mean is None else "mean_life", mean_life=mean, sd_life=sd
        ),
    )


def run(options: argparse.Namespace) -> None:
    dataset = common.load(options.file, PASS_FAIL, options)
    settings = settings_from(options, dataset)
    chosen = stock.select(dataset, settings.selection)
    trials = chosen.trials
    priors = stock.all_priors(settings.age_priors, settings.life_prior, chosen.oldest)
    estimates = {code: e.estimate(trials.batch(), priors)[0] for code, e in ESTIMATORS.items()}
    assessment = shelf.assess(chosen, settings.goal, settings.bound, priors.weibull)
    counts = {"tested": trials.tested.astype(int), "failed": trials.failed.astype(int)}
    fit_fields = ("status", "scale", "shape", "loglik", "initial_reliability")
    life = asdict(assessment.life)
    del life["warnings"]
    result: dict[str, Any] = {
        "data": {"age": trials.age, **counts},
        "unit": chosen.unit,
        "estimates": estimates,
        "weibull": {name: getattr(assessment.fit, name) for name in fit_fields},
        "shelf_life": life | dict(settings.goal),
        "warnings": list(assessment.finding.warnings),
    }
    table = pd.DataFrame({with_unit("age", chosen.unit): trials.age, **counts, **estimates})
    key = "; ".join(f"{code}: {estimator.name}" for code, estimator in ESTIMATORS.items())
    findings = [
        assessment.finding,
        Finding("Estimators", key, tables={"Reliability by age": table}),
    ]
    if options.json:
        common.print_json(result)
    else:
        for finding in findings:
            common.print_finding(finding)
