from typing import Literal, TypeAlias

from ._family import Family

# A kind, a name for messages, and the content. A column of numbers is the bytes of its doubles.
Input: TypeAlias = (
    tuple[Literal["file", "text", "values"], bytes, bytes]
    | tuple[Literal["table"], bytes, list[tuple[bytes, bytes | list[str]]]]
)

version: str

class Answer:
    def next(self, data: Input | None, options: str) -> Answer: ...
    def render(self, form: str, options: str = "{}") -> str: ...
    @property
    def warnings(self) -> list[str]: ...

def run(command: str, given: Input | None, options: str, families: list[Family]) -> Answer: ...
def validate(family: Family) -> None: ...
