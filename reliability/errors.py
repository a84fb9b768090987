"""The one error that bad input raises."""

MOST_PROBLEMS_SHOWN = 50


class InputError(ValueError):
    """Input that cannot be used. Each of `problems` names a cause, and its row if it has one."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    @property
    def lines(self) -> list[str]:
        """The problems, cut to a length that a person will read."""
        hidden = len(self.problems) - MOST_PROBLEMS_SHOWN
        more = [f"And {hidden:,} more problems."] if hidden > 0 else []
        return [*self.problems[:MOST_PROBLEMS_SHOWN], *more]

    def __str__(self) -> str:
        return "\n".join(self.lines)


def require(condition: object, problem: str) -> None:
    if not condition:
        raise InputError(problem)


def require_fraction(name: str, value: float) -> None:
    require(0 < value < 1, f"The {name} must lie between 0 and 1 (0.9 for 90%), not {value:g}.")


def require_confidence(value: float) -> None:
    require(
        0.5 <= value <= 0.999,
        f"The confidence must lie between 0.5 and 0.999 (0.9 for 90%), not {value:g}.",
    )


def require_positive(name: str, value: float) -> None:
    require(0 < value < float("inf"), f"The {name} must be a number above 0, not {value:g}.")
