"""A frozen test, and its answers to the data so far."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Literal, cast

from ._data import DataOptions, input_data
from ._errors import warn
from ._files import PathLike, write
from ._plugins import Plugins
from ._reports import Record, TabularReport
from ._values import json_text, plain

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._core import Answer


class Inference(Record):
    """What can be said of the parameter, with allowance for the stopping."""

    parameter: str
    p_value: float
    estimate: float | None
    """Median-unbiased."""
    unbiased_estimate: float | None
    naive_estimate: float | None
    interval: list[float | None] | None
    confidence: float


class Step(TabularReport):
    """What to do now. Its table has a row for each finished stage."""

    def __init__(self, answer: Answer, complete: Callable[[], Answer] | None = None) -> None:
        """`complete` gives the same answer with its inference, once that is first looked at."""
        super().__init__(answer)
        self._complete = complete
        self._brief: dict[str, Any] = json.loads(answer.render("json"))

    def _form(self, form: str, **options: object) -> str:
        if (complete := self._complete) is not None:
            self._answer, self._complete = complete(), None
        return super()._form(form, **options)

    @property
    def action(self) -> Literal["continue", "stop"]:
        return cast(Literal["continue", "stop"], self._brief["action"])

    @property
    def next_stage(self) -> int | None:
        """How many observations to take now, unless the test has stopped."""
        return cast("int | None", self._brief["next_stage"])

    @property
    def decision(self) -> str | None:
        """The name of the accepted hypothesis, once the test has stopped."""
        return cast("str | None", self._brief["decision"])

    @property
    def inference(self) -> Inference | None:
        """The p-value, estimates and interval, once the test has stopped and if they can be had."""
        found = self._fields["inference"]
        return None if found is None else Inference(found)

    @property
    def conditional_error(self) -> float | None:
        """While it goes on: the chance under the null of rejecting that in the end."""
        return cast("float | None", self._fields["conditional_error"])

    @property
    def conditional_power(self) -> float | None:
        """The same under the second hypothesis."""
        return cast("float | None", self._fields["conditional_power"])

    @property
    def observations(self) -> float:
        return cast(float, self._brief["observations"])

    @property
    def stages(self) -> int:
        return cast(int, self._brief["stages"])

    @property
    def notes(self) -> list[str]:
        """How the data were read, with the number of any rows that were left out."""
        return list(self._brief["notes"])


class Plan(TabularReport):
    """One test with every decision fixed in advance, from `design` or `load_plan`.

    Its table is the decision table, and its JSON is the plan file. It can be pickled.
    """

    _kept: ClassVar[tuple[str, ...]] = ("text", "json")

    def __init__(self, answer: Answer, plugins: Plugins) -> None:
        super().__init__(answer)
        self._plugins = plugins

    @property
    def first_stage(self) -> int:
        """The number of observations to begin with."""
        return cast(int, Step(self._next(None, {"inference": False})).next_stage)

    def next(
        self,
        data: Any = None,
        *,
        results: Iterable[Any] | Mapping[str, Any] | None = None,
        **options: Unpack[DataOptions],
    ) -> Step:
        """From all the data so far: stop and decide, or take how many more.

        `data` is an array of observations, a data frame, a dict of columns, or the path of a CSV
        file or workbook. A missing value is refused, unless `missing="NA"` leaves its row out.

        `results` takes its place, with a summary of each stage: `(size, sum)`; a dict such as
        `{"n": 25, "mean": 0.4, "sd": 1.1}` or `{"n": 120, "z": 1.7}`; or for two arms a pair
        `(treated, control)`. With neither, the answer is the first stage.

        The options are those of `DataOptions`. From `results`, the inference is found only when it
        is looked at. From `data`, `inference=False` saves that time.
        """
        given = {**options, "results": results}
        if data is None and "inference" not in given:
            given = plain(given)  # A copy, since the user's list may grow.
            step = Step(
                self._next(None, {**given, "inference": False}), partial(self._next, None, given)
            )
        else:
            step = Step(self._next(data, given))
        warn(step.warnings)
        return step

    def _next(self, data: Any, options: dict[str, Any]) -> Answer:
        assert self._answer is not None
        options = {name: value for name, value in options.items() if value is not None}
        given = None if data is None else input_data(data, options)
        return self._answer.next(given, json_text(options))

    def save(self, path: PathLike) -> None:
        """Writes the plan file, which the program and the R package read too."""
        write(path, self._form("json"))

    def to_csv(self, path: PathLike | None = None) -> str:
        """The whole decision table as text, which is also written to `path` if that is given."""
        return self._saved("csv", path)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._answer = self._plugins.run(
            "read_plan", ("text", b"plan", self._forms["json"].encode())
        )
