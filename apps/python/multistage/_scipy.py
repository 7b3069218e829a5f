"""A distribution of scipy.stats as a family."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ._errors import InputError
from ._family import Family, Parameter


@dataclass(frozen=True)
class _Functions:
    """Unlike closures, its methods can be pickled."""

    distribution: Any
    names: dict[str, str]  # Ours, to those of scipy.

    def _own(self, values: dict[str, float]) -> dict[str, float]:
        return {self.names[name]: value for name, value in values.items()}

    def support(self, /, **values: float) -> tuple[float, float]:
        lower, upper = self.distribution.support(**self._own(values))
        return lower, upper

    def log_density(self, x: Any, /, **values: float) -> Any:
        function = getattr(self.distribution, "logpdf", None) or self.distribution.logpmf
        return function(x, **self._own(values))

    def sample(self, rng: Any, size: int, /, **values: float) -> Any:
        return self.distribution.rvs(size=size, random_state=rng, **self._own(values))


def family_of(given: Any, name: str | None, defaults: dict[str, float]) -> Family:
    distribution = getattr(given, "dist", given)
    if not all(hasattr(distribution, key) for key in ("shapes", "rvs", "support")):
        raise InputError(
            f"`distribution` is {given!r:.60}, but must be a univariate one of scipy.stats, "
            "such as scipy.stats.weibull_min"
        )
    discrete = hasattr(distribution, "logpmf")
    names = [*(distribution.shapes or "").replace(",", " ").split(), "loc"]
    names += [] if discrete else ["scale"]
    if distribution is not given:
        defaults = {**dict(zip(names, given.args, strict=False)), **given.kwds, **defaults}
    ours = _our_names(names)
    known = {**{own: key for key, own in ours.items()}, **{key: key for key in ours}}
    if unknown := [key for key in defaults if key not in known]:
        raise InputError(
            f"{distribution.name} has no parameter {unknown[0]!r}; it has {list(ours)}"
        )
    defaults = {"loc": 0, "scale": 1, **{known[key]: value for key, value in defaults.items()}}
    domains = _domains(distribution, discrete)
    parameters = {
        key: _with_example(domains.get(own, Parameter(0, 0)), defaults.get(key))
        for key, own in ours.items()
    }
    functions = _Functions(distribution, ours)
    return Family(
        name or f"scipy-{distribution.name.lower()}",
        _with_alternative(parameters, functions),
        functions.log_density,
        functions.sample,
        support=functions.support,
        discrete=discrete,
        description=f"scipy.stats.{distribution.name}",
    )


def _our_names(names: list[str]) -> dict[str, str]:
    """In lower case; but N beside n, as in hypergeom, is big_n."""
    return {
        (f"big_{own.lower()}" if own.lower() in set(names) - {own} else own.lower()): own
        for own in names
    }


def _domains(distribution: Any, discrete: bool) -> dict[str, Parameter]:
    domains = {"loc": Parameter(0, 0, integer=discrete), "scale": Parameter(1, 1, lower=0)}
    # It is what scipy.stats.fit uses. A distribution of the user's own need not have it.
    for shape in distribution._shape_info() if hasattr(distribution, "_shape_info") else []:
        lower, upper = (float(end) for end in shape.domain)
        is_whole = bool(shape.integrality)
        domains[shape.name] = Parameter(
            0,
            0,
            integer=is_whole,
            lower=_end(lower),
            upper=_end(upper),
            includes_lower=is_whole and math.isfinite(_end(lower)),
            includes_upper=is_whole and math.isfinite(_end(upper)),
        )
    return domains


def _end(value: float) -> float:
    """Scipy gives an excluded end as the double next to it."""
    return math.copysign(math.inf, value) if abs(value) > 1e300 else round(value, 12)


def _with_example(domain: Parameter, default: float | None) -> Parameter:
    if default is not None:
        value = default
    elif math.isfinite(domain.upper - domain.lower):
        value = domain.lower + 0.3 * (domain.upper - domain.lower)
    else:
        value = min(max(domain.lower, 0) + (10 if domain.integer else 2), domain.upper - 1)
    value = round(value) if domain.integer and default is None else value
    return replace(domain, null=value, alternative=value, default=default)


def _with_alternative(
    parameters: dict[str, Parameter], functions: _Functions
) -> dict[str, Parameter]:
    """Moves the first parameter that leaves the support as it is."""
    null = {key: parameter.null for key, parameter in parameters.items()}
    support = functions.support(**null)
    if math.isnan(support[0]):
        raise InputError(
            f"{functions.distribution.name} does not allow {null}; give values that it does, as "
            "keywords of from_scipy"
        )
    for key in sorted(
        parameters, key=lambda key: (parameters[key].integer, key not in ("loc", "scale"))
    ):
        spec = parameters[key]
        step = 1 if spec.integer else min(max(abs(spec.null), 1) / 2, (spec.upper - spec.null) / 4)
        if functions.support(**{**null, key: spec.null + step}) == support:
            return {**parameters, key: replace(spec, alternative=spec.null + step)}
    raise InputError(
        f"every parameter of {functions.distribution.name} moves its support, but the hypotheses "
        "of a test must share one"
    )
