"""Say why a file cannot be read as it is, and which options would help."""

from collections.abc import Callable, Iterable
from typing import Any

Options = dict[str, Any]
Remedy = tuple[Options, str]  # options to add, and when they are the right ones
_DELIMITER_NAMES = {"\t": "tab", " ": "space"}


class Doubt(ValueError):
    """What speaks against a reading, with remedies that are tried before they are shown."""

    def __init__(self, problem: str, remedies: Iterable[Remedy] = ()) -> None:
        super().__init__(problem)
        self.remedies = list(remedies)


class Question(Doubt):
    """The file has several readings. The text says how to ask for each, and favours none."""


def delimiter_remedies(text: str) -> list[Remedy]:
    """Return a remedy for each delimiter that might split this text."""
    return [({"delimiter": d}, "if that separates the cells") for d in "\t;|,: " if d in text]


def see_recipe(heading: str) -> str:
    """Point to a recipe in chapters/files.md."""
    return f"See '{heading}' in the book's page on file formats for a recipe."


def advise(doubt: Doubt, attempt: Callable[[Options], object]) -> str:
    """Word a doubt, with the remedies that help. `attempt` reads the file with more options."""

    def helps(options: Options) -> bool:
        """Tell whether the file is read with these options, or gets to another question."""
        try:
            attempt(options)
        except Question as question:
            return str(question) != str(doubt)
        except ValueError:
            return False
        return True

    helpful = [(options, when) for options, when in doubt.remedies if helps(options)]
    return f"{doubt} {offer(helpful)}" if helpful else str(doubt)


def offer(remedies: Iterable[Remedy]) -> str:
    """Write a sentence such as 'Give --header for names, or --no-header for data.'"""
    choices = [f"{_flags(options)} {when}" for options, when in remedies]
    return f"Give {', or '.join(choices)}."


def flag(option: str) -> str:
    """Write the name of an argument as the command line does: count_by as --count-by."""
    return "--" + option.replace("_", "-")


def _flags(options: Options) -> str:
    """Write options as they are typed on the command line."""
    words = []
    for option, value in options.items():
        if option == "header":
            words.append("--header" if value else "--no-header")
        else:
            text = _DELIMITER_NAMES.get(value, str(value))
            needs_quotes = not (text.isalnum() or text.isidentifier())
            words += [flag(option), repr(text) if needs_quotes else text]
    return " ".join(words)
