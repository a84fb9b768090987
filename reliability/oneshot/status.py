"""Why a life fit may have no maximum. The lower-case names are what `status` reports."""

from enum import IntEnum


class Status(IntEnum):
    OK = 0
    NO_FAILURES = 1
    ALL_FAILED = 2
    ONE_AGE = 3
    SEPARATION = 4
    NOT_INCREASING = 5
    TOO_FEW_AGES = 6
    SUDDEN_RISE = 7
    CONFOUNDED = 8
    SEPARATED_BY_HEAT = 9
    NO_ACCELERATION = 10
    ENERGY_TOO_HIGH = 11


REASONS = {
    "no_failures": "no stored round has failed, so any long enough life fits",
    "all_failed": "every stored round failed, so any short enough life fits",
    "one_age": "stored rounds were tested at one age only, which cannot show ageing",
    "separation": "no round failed before some age and none passed after it (separation), "
    "so an ever steeper drop always fits better",
    "not_increasing": "failures do not rise with age",
    "too_few_ages": "there are fewer test ages than the model has parameters",
    "sudden_rise": "a steady share of duds followed by a sudden drop fits as well as any "
    "smooth curve",
    "confounded": "age and temperature do not vary enough to tell their effects apart",
    "separated_by_heat": "age and temperature separate the failures from the passes, so an ever "
    "stronger effect always fits better",
    "no_acceleration": "failures do not rise with temperature",
    "energy_too_high": "the activation energy would exceed 5 eV, which no ageing process has",
}
