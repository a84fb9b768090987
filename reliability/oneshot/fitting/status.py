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
