"""The errors that bad input raises."""

from typing import Any

from .messages import PYTHON, Data, Given, Message, Option, Phrase, Position, worded


class InputError(ValueError):
    """The data or a setting cannot be used.

    Parameters
    ----------
    cause, remedy : str
        The two halves of the message.

    Attributes
    ----------
    cause, remedy : str
        What is wrong, and what to do about it.
    argument : str or None
        The name of the argument at fault, where one is.
    value : object
        The value that it was given, if it is a setting; otherwise None.
    position : int or None
        Where in the data the fault lies, counted from 0, if it lies in one place.
    """

    def __init__(self, cause: Phrase = "", remedy: Phrase = "") -> None:
        self.message = Message(cause, "; ", remedy, ".") if remedy else Message(cause)
        super().__init__(worded(self.message, PYTHON))
        self.cause, self.remedy = worded(cause, PYTHON), worded(remedy, PYTHON)
        parts = list(Message(cause).walk())
        self.argument = next((p.name for p in parts if isinstance(p, Data | Option)), None)
        self.value = next((p.value for p in parts if isinstance(p, Given)), None)
        self.position = next((p.index for p in parts if isinstance(p, Position)), None)


class InputTypeError(InputError, TypeError):
    """The data or a setting is of the wrong kind, such as text where numbers belong."""


def bad_data(name: str, fault: str, remedy: Phrase, at: Any = None) -> InputError:
    """A fault in the argument that holds data, and perhaps `at` one position of it."""
    return InputError(Data(name) + f" {fault}" + ("" if at is None else " " + Position(at)), remedy)


def bad_setting(name: str, value: Any, fault: str, remedy: Phrase) -> InputError:
    return InputError(Given(name, value) + f" {fault}", remedy)
