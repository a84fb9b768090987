"""The base of everything that users save and load again."""

import json
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError

from reliability.errors import InputError, require


def _above_zero(value: float) -> float:
    require(1e-30 <= value <= 1e30, f"it must be above 0, and within 1e-30 to 1e30, not {value:g}.")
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
        raise InputError(f"The file is damaged, or is not JSON: {error}.") from None
    require(isinstance(values, dict), "The file is JSON, but not one that Shelfwise saved.")
    return values


def _problems(error: ValidationError) -> list[str]:
    problems = []
    for fault in error.errors():
        place = ".".join(map(str, fault["loc"]))
        inner = fault.get("ctx", {}).get("error")
        causes = inner.problems if isinstance(inner, InputError) else [fault["msg"] + "."]
        problems += [f"{place}: {cause}" if place else cause for cause in causes]
    return problems
