"""Families of distributions that are written in Python."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from . import _core
from ._errors import InputError, ModelError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Parameter:
    """A parameter, with its values in two hypotheses that make a sensible first study.

    It lies between `lower` and `upper`, which are excluded unless they are said to be included. A
    study that is given the `Family` itself may leave out a parameter that has a `default`.
    """

    null: float
    alternative: float
    _: KW_ONLY
    lower: float = -math.inf
    upper: float = math.inf
    includes_lower: bool = False
    includes_upper: bool = False
    integer: bool = False
    default: float | None = None
    description: str = ""


class Family:
    """A family of distributions, which serves as a study's `model`.

    `log_density(x, **parameters)` takes an array of values in the support, and returns as many.
    `sample(rng, size, **parameters)` draws `size` values, with the numpy Generator `rng` alone.
    `support` is `(lower, upper)`, or a function of the parameters that gives that; if `discrete`,
    it is the whole numbers between them. Each parameter is a `Parameter`, or just its two values.

    The functions are called from several threads, and must keep no state.
    """

    def __init__(
        self,
        name: str,
        parameters: Mapping[str, Parameter | tuple[float, float]],
        log_density: Callable[..., ArrayLike],
        sample: Callable[..., ArrayLike],
        *,
        support: tuple[float, float] | Callable[..., tuple[float, float]] = (-math.inf, math.inf),
        discrete: bool = False,
        description: str = "",
    ) -> None:
        if not isinstance(parameters, Mapping):
            raise InputError(
                "`parameters` must be a dict, such as {'rate': Parameter(1, 2, lower=0)}"
            )
        for argument, function in (("log_density", log_density), ("sample", sample)):
            if not callable(function):
                raise InputError(f"`{argument}` is {function!r:.60}, but must be a function")
        self.name = name
        self.parameters = {key: _parameter(key, given) for key, given in parameters.items()}
        self.log_density = log_density
        self.sample = sample
        self.support = support
        self.discrete = bool(discrete)
        self.description = description or "written in Python"
        _core.validate(self)

    @staticmethod
    def from_scipy(distribution: Any, name: str | None = None, **defaults: float) -> Family:
        """The family of a distribution in `scipy.stats`, such as `weibull_min` or `nbinom`.

        It has that distribution's parameters, in lower case. `loc` is 0 and `scale` 1 by default.
        Keywords, or the values of a frozen distribution, are further defaults.
        """
        from ._scipy import family_of

        return family_of(distribution, name, defaults)

    def __repr__(self) -> str:
        return f"<Family {self.name}({', '.join(self.parameters)})>"

    # The library calls the rest, with arrays as the bytes of their doubles.

    def _named(self, values: list[float]) -> dict[str, float]:
        pairs = zip(self.parameters.items(), values, strict=True)
        return {name: int(value) if spec.integer else value for (name, spec), value in pairs}

    def _support_at(self, values: list[float]) -> tuple[float, float]:
        lower, upper = (
            self.support(**self._named(values)) if callable(self.support) else self.support
        )
        return float(lower), float(upper)

    def _log_density_at(self, values: list[float], points: bytes) -> bytes:
        import numpy

        x = numpy.frombuffer(points).copy()
        with numpy.errstate(all="ignore"):  # The tails are asked for; a NaN is refused later.
            return self._checked("log_density", self.log_density(x, **self._named(values)), len(x))

    def _sample_at(self, values: list[float], seed: int, size: int) -> bytes:
        import numpy

        generator = numpy.random.Generator(numpy.random.PCG64(seed))
        return self._checked("sample", self.sample(generator, size, **self._named(values)), size)

    def _checked(self, function: str, returned: ArrayLike, size: int) -> bytes:
        import numpy

        numbers = numpy.asarray(returned, dtype=float)
        if numbers.shape != (size,):
            raise ModelError(
                f"`{function}` of the family {self.name!r} returned an array of shape "
                f"{numbers.shape}, but must return one of shape ({size},)"
            )
        return numbers.tobytes()


def _parameter(name: str, given: object) -> Parameter:
    if isinstance(given, Parameter):
        return given
    if isinstance(given, tuple | list) and len(given) == 2:
        return Parameter(*given)
    raise InputError(
        f"the parameter {name!r} is {given!r:.60}, but must be a Parameter or two values"
    )
