"""The errors that users are meant to read."""


class VrpiError(Exception):
    """A failure whose message says what happened and what to do."""


class InputError(VrpiError, ValueError):
    """Bad input or usage. The message names the file, the place, the value and the fix."""


class NoPlanError(VrpiError):
    """No plan was found for the objective that was asked for.

    Attributes:
        proven: True if no such plan can exist, and False if the solver only did not find one in time.
    """

    def __init__(self, message: str, proven: bool = False) -> None:
        super().__init__(message)
        self.proven = proven
