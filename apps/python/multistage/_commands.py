"""One function for each command of the program."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from ._errors import InputError, warn
from ._family import Family
from ._files import PathLike, encoded, input_file
from ._plan import Plan
from ._plugins import Plugins, PluginsLike
from ._reports import Check, Report, Results
from ._values import plain

if TYPE_CHECKING:
    from ._core import Answer, Input

StudyLike: TypeAlias = "Mapping[str, Any] | PathLike | IO[Any] | None"


def study(
    study: StudyLike = None, *, plugins: PluginsLike = None, threads: int | None = None, **keys: Any
) -> Results:
    """Designs and evaluates every policy of a study, and compares them.

    The study is a path, a dict, or YAML text of several lines. Keywords such as `model`,
    `hypotheses` and `policies` are its keys, and take the place of a dict's own. The model may be a
    `Family`. `plugins` has further families: compiled plugins, their folders, or `Family` objects.
    """
    return Results(_run("study", study, keys, Plugins(plugins), threads=threads))


def simulate(
    study: StudyLike = None,
    *,
    replications: int | None = None,
    seed: int | None = None,
    plugins: PluginsLike = None,
    threads: int | None = None,
    **keys: Any,
) -> Results:
    """Finds the same figures as `study` by simulation alone, with their standard errors."""
    options = {"replications": replications, "seed": seed, "threads": threads}
    return Results(_run("simulate", study, keys, Plugins(plugins), **options))


def explain(
    study: StudyLike = None,
    *,
    error: float | None = None,
    observations: int | None = None,
    stages: int | None = None,
    plugins: PluginsLike = None,
    **keys: Any,
) -> Report:
    """Says where a study stands in the theory of Bartroff (2007).

    It suggests costs for about this chance of `error`, or so many `observations` or `stages`.
    """
    options = {"error": error, "observations": observations, "stages": stages}
    return Report(_run("explain", study, keys, Plugins(plugins), **options))


def design(
    study: StudyLike = None,
    policy: str | None = None,
    *,
    case: int | None = None,
    rows: int | None = None,
    plugins: PluginsLike = None,
    threads: int | None = None,
    **keys: Any,
) -> Plan:
    """Freezes one policy of a study as a plan: that with this label, or else the first.

    Of a sweep, `case` is the number of the case, from 1. `rows` limits the printed decision table.
    """
    used = Plugins(plugins)
    options = {"policy": policy, "case": case, "rows": rows, "threads": threads}
    return Plan(_run("design", study, keys, used, **options), used)


def load_plan(path: PathLike | IO[Any], *, plugins: PluginsLike = None) -> Plan:
    """Reads a plan file. If its family is not a shipped one, give that in `plugins`."""
    used = Plugins(plugins)
    return Plan(_warned(used.run("read_plan", input_file(path, "path"))), used)


def families(plugins: PluginsLike = None) -> Report:
    """Lists the families of distributions, with their parameters."""
    return Report(_warned(Plugins(plugins).run("families")))


def check(family: Family | PathLike, *, plugins: PluginsLike = None) -> Check:
    """Tests the density and sampler of a `Family`, a family by its name, or a plugin's file."""
    return Check(_on_family("check", family, plugins))


def starter(family: Family | str, *, two_arms: bool = False, plugins: PluginsLike = None) -> str:
    """A commented study in YAML, which runs as it is."""
    return _on_family("starter", family, plugins, two_arms=two_arms).render("text")


def _warned(answer: Answer) -> Answer:
    warn(answer.warnings)
    return answer


def _on_family(command: str, family: object, plugins: PluginsLike, **options: object) -> Answer:
    used = Plugins(plugins)
    if isinstance(family, Family):
        used.add(family)
        family = family.name
    return _warned(used.run(command, None, family=family, **options))


def _run(
    command: str, study: StudyLike, keys: dict[str, Any], plugins: Plugins, **options: object
) -> Answer:
    return _warned(plugins.run(command, _input_study(study, keys, plugins), **options))


def _input_study(study: object, keys: dict[str, Any], plugins: Plugins) -> Input:
    if study is None or isinstance(study, Mapping):
        fields = {
            key: value for key, value in {**(study or {}), **keys}.items() if value is not None
        }
        if not fields:
            raise InputError("no study is given; give a path, a dict, or keywords such as `model`")
        _name_family(fields, plugins)
        return "values", b"study", encoded(json.dumps(plain(fields), indent=2, ensure_ascii=False))
    if keys:
        raise InputError(
            f"`{next(iter(keys))}` is given beside a study file, but keys can be added only to a "
            "dict; put it in the file, or correct its name"
        )
    if isinstance(study, str) and "\n" in study:
        return "text", b"study", encoded(study)
    if not isinstance(study, str | os.PathLike) and not hasattr(study, "read"):
        raise InputError(f"`study` is of type {type(study).__name__}, but must be a path or a dict")
    return input_file(study, "study")


def _name_family(fields: dict[str, Any], plugins: Plugins) -> None:
    """Puts the name of a `Family` in its place, with the defaults that the study leaves out."""
    model = fields.get("model")
    shared = dict(model) if isinstance(model, Mapping) else {"family": model}
    family = shared.get("family")
    if hasattr(family, "rvs"):
        raise InputError("`model` is a distribution of scipy; give Family.from_scipy(...) of it")
    if not isinstance(family, Family):
        return
    plugins.add(family)
    hypotheses = plain(fields.get("hypotheses"))
    listed = hypotheses if isinstance(hypotheses, list) else []
    for name, parameter in family.parameters.items():
        is_in_all = all(isinstance(item, dict) and name in item for item in listed)
        if parameter.default is not None and not is_in_all:
            shared.setdefault(name, parameter.default)
    fields["model"] = {**shared, "family": family.name}
