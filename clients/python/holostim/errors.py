"""The ways in which a command is not done."""

from .messages import Message


class RigError(Exception):
    """Every error of this package is one of these."""


class NoAnswer(RigError):
    """The controller is out of reach. A command that was on its way may have acted."""


class NotDone(RigError):
    """The controller answered with an error, whose `code` the protocol explains."""

    def __init__(self, reply: Message) -> None:
        self.reply = reply
        self.code: str = reply["error"]["code"]
        self.field: str | None = reply["error"].get("field")
        super().__init__(f"{self.code}: {reply['error']['message']}")


class Refused(NotDone):
    """The devices were not touched."""


class Failed(NotDone):
    """The command had begun, so some of its light may have come."""
