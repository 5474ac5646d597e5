"""A client for a holostim rig. The manual's page on clients shows its use."""

from .errors import Failed, NoAnswer, NotDone, Refused, RigError
from .link import Reply
from .messages import Message, targets
from .rig import Rig

__all__ = [
    "Failed",
    "Message",
    "NoAnswer",
    "NotDone",
    "Refused",
    "Reply",
    "Rig",
    "RigError",
    "targets",
]
