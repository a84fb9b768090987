"""Compare the estimators by simulation."""

import argparse
from dataclasses import asdict

from reliability.analyses import accuracy, study_setup
from reliability.analyses.papers import BESIDE_THE_PAPER, ranking_text
from reliability.cli import common
from reliability.simulation.design import Study
from reliability.simulation.presets import PRESETS
from reliability.simulation.study import run_study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", help="ryu, son, mun, or a file saved from the Monte Carlo page")
    parser.add_argument("--reps", type=int, help="datasets in each cell (default: the study's)")
    parser.add_argument("--seed", type=int, help="default: the study's")
    common.add_json(parser)


def run(options: argparse.Namespace) -> None:
    study = PRESETS.get(options.study) or Study.from_json(common.content(options.study))
    study = study_setup.rerun(study, options.reps, options.seed)
    with common.progress_line() as progress:
        result = run_study(study, progress=progress)
    if options.json:
        cells = [
            {key: value for key, value in asdict(cell).items() if not key.startswith("_")}
            | {"ranking": ranking_text(cell)}
            for cell in result.cells
        ]
        common.print_json({"replications": study.replications, "seed": study.seed, "cells": cells})
        return
    common.print_finding(accuracy.overview(result), accuracy.EVERY_CELL)
    if options.study in BESIDE_THE_PAPER:
        common.print_finding(BESIDE_THE_PAPER[options.study](result))
    else:
        common.print_finding(accuracy.verdict(result, result.cells[0]), accuracy.RANKING)
