"""Choose the ages at which to fire a budget of rounds."""

import argparse

from reliability.analyses import plans
from reliability.analyses.settings import Goal, Plan
from reliability.cli import common
from reliability.errors import require_positive
from reliability.oneshot.priors import DEFAULT_PRIOR


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rounds", type=int, required=True, help="the budget")
    ages = parser.add_mutually_exclusive_group(required=True)
    ages.add_argument(
        "--max-age",
        type=float,
        help="ages 1, 2, ... up to this; outside 4 to 60, twenty even steps",
    )
    ages.add_argument("--ages", help="such as '2 to 20 by 2' or '5, 8, 12'")
    for name in "scale", "shape":
        parser.add_argument(f"--{name}", type=float, required=True, help="of the Weibull expected")
        parser.add_argument(
            f"--{name}-factor",
            type=float,
            default=getattr(Plan(), f"{name}_factor"),
            help=f"the {name} is within this factor with 90%% probability (default: %(default)s)",
        )
    parser.add_argument("--target", type=float, default=0.9, help="reliability (default: 0.9)")
    common.add_json(parser)


def run(options: argparse.Namespace) -> None:
    if options.ages is None:
        require_positive("greatest age", options.max_age)
    names = ("rounds", "scale", "shape", "scale_factor", "shape_factor")
    ages = plans.ages_up_to(options.max_age) if options.ages is None else options.ages
    plan = Plan(ages=ages, **{name: getattr(options, name) for name in names})
    result = plans.compare(plan, Goal(target=options.target), None, DEFAULT_PRIOR)
    if not options.json:
        common.print_finding(result.finding)
        return
    rounds = zip(result.age, result.rounds[plans.BEST])
    common.print_json(
        {
            "plan": [{"age": age, "tested": int(count)} for age, count in rounds if count],
            "variance_ratio": result.variance_ratio,
            "simulated_ratio": result.simulated_ratio,
            "rounds_saved": result.rounds_saved,
            "warnings": result.finding.warnings,
        }
    )
