"""Reliability and shelf life from pass/fail results."""

import argparse
import datetime as dt
from dataclasses import asdict, replace
from typing import Any, get_args

import pandas as pd

from reliability.analyses import ageing, lot_advice, lot_model, shelf, stock
from reliability.analyses.finding import Finding, with_unit
from reliability.analyses.settings import (
    Bound,
    Goal,
    LifePrior,
    LotRules,
    Selection,
    Settings,
    Storage,
)
from reliability.cli import common
from reliability.errors import InputError, require, require_confidence, require_fraction
from reliability.oneshot.estimators import ESTIMATORS
from reliability.oneshot.lots import LEAST_LOTS
from reliability.oneshot.shelf import EXTRAPOLATION, METHODS, require_extrapolation
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.reader import Dataset

_LOT_FIELDS = ["lot", "age", "reliability", "lower", "life_remaining", "next_test_age"]
_LOT_FIELDS += ["recommendation", "reason", "critical", "own_lower"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="CSV, text or a workbook")
    add_settings(parser)
    common.add_json(parser)
    common.add_reading(parser, [PASS_FAIL], *common.FOR_PASS_FAIL)


def add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--target", type=float, default=0.9, help="reliability (default: 0.9)")
    parser.add_argument("--confidence", type=float, default=0.9, help="one-sided (default: 0.9)")
    parser.add_argument(
        "--extrapolation",
        type=float,
        default=EXTRAPOLATION,
        metavar="FACTOR",
        help="claim at most this multiple of the oldest age tested (default: %(default)s)",
    )
    parser.add_argument("--method", choices=METHODS, default="calibrated", help="of the bound")
    parser.add_argument("--initial-duds", action="store_true", help="estimate R when new too")
    parser.add_argument("--prior-mean-life", type=float, help="for BW and --method posterior")
    parser.add_argument("--prior-sd-life", type=float, help="goes with --prior-mean-life")
    parser.add_argument(
        "--use-temperature",
        type=float,
        metavar="KELVIN",
        help="of storage, for data from several temperatures (default: the coolest tested)",
    )
    parser.add_argument(
        "--as-of",
        type=_as_of,
        metavar="YYYY-MM-DD|today|last-test",
        help="the date of the advice on lots (default: today, where lots have dates)",
    )
    parser.add_argument("--item", help="the item type to analyse, if there are several")
    classes = get_args(Selection.model_fields["defects"].annotation)
    parser.add_argument("--defects", choices=classes, default="failed", help="the class to count")


def _as_of(text: str) -> dt.date | str:
    try:
        return text if text in ("today", "last-test") else dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError("give a date as YYYY-MM-DD, today or last-test") from None


def settings_from(options: argparse.Namespace, dataset: Dataset) -> Settings:
    require_fraction("target reliability", options.target)
    require_confidence(options.confidence)
    require_extrapolation(options.extrapolation)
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
    selection, kelvin = (
        Selection(item=options.item, defects=options.defects),
        options.use_temperature,
    )
    heated = ageing.applies(dataset, selection)
    require(
        kelvin is None or 155 <= kelvin <= 950, "Give --use-temperature in kelvin: 20 °C is 293.15."
    )
    if kelvin and not heated:
        tested = stock.temperatures(stock.chosen_rows(dataset, selection)[0])
        require(
            tested and abs(tested[0] - kelvin) < 0.5,
            "--use-temperature needs results from two or more temperatures.",
        )
    require(
        not heated or (options.method == "calibrated" and not options.initial_duds),
        "With several temperatures, only the default method is offered, without initial duds.",
    )
    require(
        options.as_of in (None, "last-test") or lot_model.dated(dataset.frame, dataset.unit),
        "--as-of needs the dates of manufacture, and ages in years, months, weeks, days or hours.",
    )
    return Settings(
        selection=selection,
        lots=LotRules(
            date=options.as_of if isinstance(options.as_of, dt.date) else None,
            as_of="last_test" if options.as_of == "last-test" else "today",
        ),
        storage=Storage(celsius=kelvin and kelvin - 273.15),
        goal=Goal(
            target=options.target,
            confidence=options.confidence,
            extrapolation=options.extrapolation,
        ),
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
    assessment = shelf.assess(chosen, settings)
    counts = {"tested": trials.tested.astype(int), "failed": trials.failed.astype(int)}
    fit_fields = ("status", "scale", "shape", "loglik", "initial_reliability")
    result: dict[str, Any] = {
        "data": {"age": trials.age, **counts},
        "unit": chosen.unit,
        "estimates": estimates,
        "weibull": {name: getattr(assessment.fit, name) for name in fit_fields},
    }
    table = pd.DataFrame({with_unit("age", chosen.unit): trials.age, **counts, **estimates})
    key = "; ".join(f"{code}: {estimator.name}" for code, estimator in ESTIMATORS.items())
    life, findings = assessment.life, [assessment.finding]
    findings.append(Finding("Estimators", key, tables={"Reliability by age": table}))
    if ageing.applies(dataset, settings.selection):
        heated = ageing.assess(dataset, settings.selection, settings.goal, settings.storage.kelvin)
        result["arrhenius"] = {"status": heated.life.status, **heated.parameters}
        result["arrhenius"]["factors"] = [
            {"temperature": k, "factor": f} for k, f in heated.factors.items()
        ]
        scope = tuple(f"For the estimators and the plain Weibull: {line}" for line in chosen.scope)
        life, findings = heated.life, [heated.finding, replace(findings[1], warnings=scope)]
    caveats = []  # the summary has these in its text, which the JSON lacks
    if "lot" in dataset.frame:
        try:
            model, advice = lot_advice.answer(dataset, settings, life=life)
        except InputError as error:
            findings.append(Finding("No advice on lots", warnings=error.problems))
        else:
            result["as_of"] = advice.date.isoformat() if advice.date else "last-test"
            result["lots"] = advice.lots[_LOT_FIELDS].to_dict("records")
            result["lot_spread"] = asdict(model.spread)
            findings.append(advice.finding)
            caveats += advice.against_the_stock
            if len(advice.lots) >= LEAST_LOTS:
                caveats.append(lot_advice.BORROWING)
    result["shelf_life"] = {k: v for k, v in asdict(life).items() if k != "warnings"} | dict(
        settings.goal
    )
    result["warnings"] = [*dict.fromkeys(line for f in findings for line in f.warnings), *caveats]
    if options.json:
        common.print_json(result)
    else:
        for finding in findings:
            common.print_finding(finding)
