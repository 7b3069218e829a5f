"""What the commands return."""

from __future__ import annotations

import importlib
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar

from ._errors import InputError
from ._files import PathLike, write
from ._values import json_text

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ._core import Answer


class Record(dict[str, Any]):
    """A JSON object, whose keys are also attributes."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"there is no {name!r}; there are {', '.join(self)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


_read_records = json.JSONDecoder(object_hook=Record).decode


def require(module: str, extra: str) -> None:
    try:
        importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"this needs {module}: pip install 'multistage[{extra}]'") from error


class Report:
    """The answer of a command. It prints as the program does, and its JSON keys are attributes."""

    _kept: ClassVar[tuple[str, ...]] = ("text", "json")

    def __init__(self, answer: Answer) -> None:
        self._answer: Answer | None = answer
        self._forms: dict[str, str] = {}
        self._record: Record | None = None
        self.warnings: list[str] = answer.warnings

    def _form(self, form: str, **options: object) -> str:
        if not options and form in self._forms:
            return self._forms[form]
        if self._answer is None:
            raise InputError("a pickled result keeps only its text and tables; compute it again")
        if options:
            return self._answer.render(form, json_text(options))
        self._forms[form] = self._answer.render(form)
        return self._forms[form]

    def _saved(self, form: str, path: PathLike | None) -> str:
        if path is not None:
            write(path, self._form(form))
        return self._form(form)

    @property
    def _fields(self) -> Record:
        if self._record is None:
            self._record = _read_records(self._form("json"))
        return self._record

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        fields: dict[str, Any] = json.loads(self._form("json"))
        return fields

    def to_json(self, path: PathLike | None = None) -> str:
        """The same as text, which is also written to `path` if that is given."""
        return self._saved("json", path)

    if not TYPE_CHECKING:  # So that a type checker still finds misspelt methods.

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            return getattr(self._fields, name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields})

    def __repr__(self) -> str:
        return self._form("text").rstrip("\n")

    def __getstate__(self) -> dict[str, Any]:
        forms = {form: self._form(form) for form in self._kept}
        return {**self.__dict__, "_answer": None, "_record": None, "_forms": forms}


class TabularReport(Report):
    """A report that also has a table, plots and a web page."""

    _kept: ClassVar[tuple[str, ...]] = (*Report._kept, "table", "summary_html")

    def to_pandas(self) -> pandas.DataFrame:
        """The tidy table, with every digit."""
        require("pandas", "pandas")
        import pandas

        table = json.loads(self._form("table"))
        return pandas.DataFrame(
            {
                name: cells if name in table["texts"] else _numbers(cells)
                for name, cells in table["columns"].items()
            }
        )

    def to_html(self, path: PathLike | None = None) -> str:
        """A report as one web page, which is also written to `path` if that is given."""
        return self._saved("html", path)

    def plot(self, kind: str | None = None, *, ax: Axes | None = None) -> Figure:
        """Draws the plots of that page with matplotlib; or that of one `kind`, in `ax` if given."""
        return self._plot(kind, ax)

    def _plot(self, kind: str | None, ax: Axes | None, **options: object) -> Figure:
        require("matplotlib", "plot")
        from ._plots import draw

        return draw(json.loads(self._form("plots", **options)), kind, ax)

    def _repr_html_(self) -> str:
        return f'<div class="multistage">{self._form("summary_html")}</div>'


def _numbers(cells: list[Any]) -> list[Any]:
    if any(isinstance(cell, bool) for cell in cells):
        return cells
    return [
        cell if isinstance(cell, int) else float("nan" if cell is None else cell) for cell in cells
    ]


class Results(TabularReport):
    """The policies of a study, compared: a `Record` for each case and policy.

    `results[0]` is the first, and `results["optimal"]` that of the policy with this label.
    """

    _kept = (*TabularReport._kept, "details", "csv")

    def __len__(self) -> int:
        return len(self._fields["results"])

    def __iter__(self) -> Iterator[Record]:
        yield from self._fields["results"]

    def __getitem__(self, key: int | str) -> Record:
        results: list[Record] = self._fields["results"]
        if not isinstance(key, str):
            return results[key]
        found = [result for result in results if result["policy"] == key]
        if len(found) > 1:
            raise KeyError(f"{key!r} is in {len(found)} cases; give a position, or use to_pandas()")
        if not found:
            raise KeyError(f"{key!r} is none of {sorted({result['policy'] for result in results})}")
        return found[0]

    def details(self) -> str:
        """Every table, as text."""
        return self._form("details")

    def to_csv(self, path: PathLike | None = None) -> str:
        """The tidy table as text, which is also written to `path` if that is given."""
        return self._saved("csv", path)

    def plot(
        self, kind: str | None = None, *, ax: Axes | None = None, case: int | None = None
    ) -> Figure:
        """Draws the report's plots with matplotlib; or that of one `kind`, in `ax` if given.

        Of a sweep they are those of the whole, unless a `case` is chosen by its number from 1.
        """
        return self._plot(kind, ax, **({} if case is None else {"case": case}))


class Check(Report):
    """The checks of a family. It is true if they all pass."""

    @property
    def passed(self) -> bool:
        return bool(self._fields["passed"])

    @property
    def checks(self) -> list[Record]:
        return list(self._fields["checks"])

    def __bool__(self) -> bool:
        return self.passed
