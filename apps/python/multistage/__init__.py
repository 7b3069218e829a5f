"""Optimal multistage hypothesis tests: how many observations to take now, and when to stop.

`study` compares tests, `design` freezes one as a `Plan`, and `Plan.next` carries it out.

>>> import multistage as ms
>>> plan = ms.design(
...     model="bernoulli",
...     hypotheses=[{"p": 0.2, "error": 0.05}, {"p": 0.4, "error": 0.2}],
...     policies=["simon"],
... )
>>> plan.next(results=[(13, 5)]).next_stage
30
"""

from ._commands import check, design, explain, families, load_plan, simulate, starter, study
from ._core import version as _version
from ._data import DataOptions
from ._errors import InputError, ModelError, MultistageWarning
from ._family import Family, Parameter
from ._plan import Inference, Plan, Step
from ._reports import Check, Record, Report, Results

__version__ = _version

__all__ = [
    "Check",
    "DataOptions",
    "Family",
    "Inference",
    "InputError",
    "ModelError",
    "MultistageWarning",
    "Parameter",
    "Plan",
    "Record",
    "Report",
    "Results",
    "Step",
    "check",
    "design",
    "explain",
    "families",
    "load_plan",
    "simulate",
    "starter",
    "study",
]
