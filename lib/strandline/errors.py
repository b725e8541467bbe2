"""The two ways in which work stops on purpose."""

from os import PathLike


class InputError(Exception):
    """Input that the user must mend. The run stops, and the message is all that they see."""

    def __init__(self, source: str | PathLike[str], problem: str, cure: str, place: str = "") -> None:
        super().__init__(source, problem, cure, place)

    def __str__(self) -> str:
        source, problem, cure, place = self.args
        where = f"{source}, {place}" if place else source
        return f"{where}: {problem}. {cure}."


class TooLittleData(Exception):
    """A stage has too little to work on. That is a result: `failed`, with this message as the reason."""
