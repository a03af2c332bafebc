"""The errors that bad input raises."""


class InputError(ValueError):
    """The data or a setting cannot be used. The message gives the cause and the remedy."""


class InputTypeError(InputError, TypeError):
    """The data or a setting is of the wrong kind, such as text where numbers belong."""
