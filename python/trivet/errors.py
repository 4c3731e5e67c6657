"""What Trivet raises."""


class InputError(ValueError):
    """A model, an option or a table is wrong. The message names the cause."""


class NoAnswerError(RuntimeError):
    """The input is valid, but the solver does not apply or the value does not exist."""


class NoLongRunError(NoAnswerError):
    """A queue grows without bound, or blocking can end in deadlock."""


class AccuracyWarning(UserWarning):
    """A solution has numbers, but is less than was asked for."""
