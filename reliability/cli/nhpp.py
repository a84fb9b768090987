"""Fit and compare failure-intensity models of repairable systems."""

import argparse
from dataclasses import asdict

from reliability.analyses import intensity, outlook
from reliability.analyses.settings import Goal, Repairable
from reliability.cli import common
from reliability.errors import InputError
from reliability.repairable import observed
from reliability.repairable.goodness import Goodness
from reliability.repairable.models import MODELS
from reliability.tables.events import EVENTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="failure times, gaps, or counts per interval")
    parser.add_argument("--end", type=float, help="of observation (default: from the file)")
    parser.add_argument(
        "--bootstrap",
        type=int,
        default=999,
        metavar="N",
        help="refits for each p-value; 0 skips them (default: 999)",
    )
    parser.add_argument("--seed", type=common.whole, default=0, help="of the refits (default: 0)")
    parser.add_argument(
        "--least-failures", type=int, default=5, help="on each side of a change point (default: 5)"
    )
    parser.add_argument("--change-point", type=float, help="fix it at this time")
    parser.add_argument(
        "--model", choices=MODELS, help="for the answers (default: all, weighted by fit)"
    )
    parser.add_argument("--period", type=float, help="over which to predict failures")
    parser.add_argument("--mission", type=float, help="the length of a mission")
    parser.add_argument("--confidence", type=float, default=0.9, help="two-sided (default: 0.9)")
    common.add_json(parser)
    common.add_reading(parser, [EVENTS], *common.FOR_EVENTS)


def run(options: argparse.Namespace) -> None:
    names = ("end", "least_failures", "change_point", "model", "period", "mission")
    settings = Repairable(refits=options.bootstrap, **{n: getattr(options, n) for n in names})
    confidence = Goal(confidence=options.confidence).confidence
    dataset = common.load(options.file, EVENTS, options)
    result = intensity.compare(dataset, settings.end, settings.segments)
    if options.model and options.model not in result.usable:
        raise InputError(
            f"{MODELS[options.model].name} is not fitted: {result.fits[options.model].reason}."
        )
    with common.progress_line() as progress:
        tests = intensity.test_fits(result, settings.refits, options.seed, progress=progress)
    finding, history = intensity.verdict(result, tests), result.history
    now = outlook.now(result, outlook.chosen_model(result, settings), confidence)
    headline = outlook.with_checks(result, now, tests)
    if not options.json:
        common.print_finding(headline)
        lengths = outlook.lengths(history, settings)
        common.print_finding(outlook.answers(result, now, *lengths, confidence))
        common.print_finding(finding, intensity.COMPARISON, intensity.PARAMETERS, intensity.TRENDS)
        return
    models = {}
    for key, fit in result.fits.items():
        statistics = dict.fromkeys(["cvm", "chi_square"]) | {
            "chi_square" if history.grouped else "cvm": intensity.statistic_of(result, key)
        }
        figures = {
            name: getattr(fit, name) for name in ("status", "reason", "params", "loglik", "aicc")
        }
        models[key] = figures | statistics | asdict(tests.get(key, Goodness()))
    common.print_json(
        {
            "mtbf": asdict(now.mtbf),
            "trend": now.trend,
            "standing_out": now.standing_out,
            "models": models,
            "best": next(iter(result.usable), None),
            "equally_good": result.equally_good,
            "failures": history.failures,
            "end": history.span,
            "ending": result.ending,
            "unit": result.unit,
            "laplace": asdict(observed.laplace(history)),
            "mil_hdbk_189": asdict(observed.military_handbook(history)),
            "unbiased_shape": observed.unbiased_shape(history),
            "mean_cumulative": asdict(observed.mean_cumulative(history)),
            "warnings": headline.warnings,
        }
    )
