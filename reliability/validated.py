"""The base of everything that users save and load again."""

import json
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError

from reliability.errors import InputError, require
from reliability.language import Words, _

_FAULTS = Words(
    greater_than="it must be above {gt:g}.",
    greater_than_equal="it must be {ge:g} or more.",
    less_than="it must be below {lt:g}.",
    less_than_equal="it must be at most {le:g}.",
    finite_number="it must be a finite number.",
    missing="it is missing.",
    extra_forbidden="there is no such setting.",
)


def _above_zero(value: float) -> float:
    require(
        1e-30 <= value <= 1e30,
        "it must be above 0, and within 1e-30 to 1e30, not {value:g}.",
        value=value,
    )
    return value


Amount = Annotated[float, AfterValidator(_above_zero)]


class Validated(BaseModel):
    """Frozen and strict about names. Bad values raise InputError, as they do everywhere else."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, /, **values: object) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise InputError(*_problems(error)) from None

    @classmethod
    def from_json(cls, content: bytes) -> Self:
        return cls(**json_object(content))


def json_object(content: bytes) -> dict[str, Any]:
    try:
        values = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(
            _("The file is damaged, or is not JSON: {error}.", error=str(error))
        ) from None
    require(isinstance(values, dict), "The file is JSON, but not one that Shelfwise saved.")
    return values


def _problems(error: ValidationError) -> list[str]:
    problems = []
    for fault in error.errors():
        place = ".".join(map(str, fault["loc"]))
        context = fault.get("ctx", {})
        if isinstance(context.get("error"), InputError):
            causes = context["error"].problems
        elif fault["type"] in _FAULTS:
            causes = [_FAULTS.filled(fault["type"], **context)]
        else:
            causes = [_("it is not a valid value ({detail}).", detail=fault["msg"])]
        problems += [_("{place}: {cause}", place=place, cause=c) if place else c for c in causes]
    return problems
