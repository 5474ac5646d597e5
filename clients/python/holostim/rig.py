"""The rig as a program sees it."""

import contextlib
import queue
import threading
import uuid
from collections.abc import Iterable
from typing import Any

from .errors import NoAnswer, RigError
from .link import Link, Reply
from .messages import Message
from .messages import targets as as_targets

HEARTBEATS_PER_LEASE = 4


class Rig:
    """Is armed within a `with` block, and dark after it however that ends.

    Each verb waits for its reply and returns it. Further keyword arguments are the
    protocol's own fields.
    """

    def __init__(
        self,
        name: str = "sim",
        host: str = "127.0.0.1",
        port: int = 1883,
        *,
        lease_ms: float = 5000,
        wait_s: float = 60,
        owner: str | None = None,
        username: str | None = None,
        password: str | None = None,
        ca_file: str | None = None,
    ) -> None:
        self._address = (host, port)
        self._lease_ms = lease_ms
        self._owner = owner or f"python-{uuid.uuid4().hex[:8]}"
        self._link = Link(name, wait_s)
        self._leaving = threading.Event()
        self._keeper = threading.Thread(target=self._keep_lease, daemon=True)
        if username is not None:
            self._link.client.username_pw_set(username, password)
        if ca_file is not None:
            self._link.client.tls_set(ca_file)

    def __enter__(self) -> "Rig":
        try:
            self._link.open(*self._address)
            self.arm()
        except BaseException:
            # There is no stop here, since the rig may be in another client's use.
            self._link.close()
            raise
        self._keeper.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._leaving.set()
        self._keeper.join()
        try:
            self._go_dark()
        finally:
            self._link.close()

    def _go_dark(self) -> None:
        reply = self._send_stop()
        if not reply.wait(min(self._lease_ms / 1000, self._link.wait_s)):
            raise NoAnswer("no stop was confirmed, so only the lease ends the light")

    def _send_stop(self) -> Reply:
        return self._link.stop({"id": uuid.uuid4().hex, "type": "stop"})

    def _keep_lease(self) -> None:
        while not self._leaving.wait(self._lease_ms / 1000 / HEARTBEATS_PER_LEASE):
            # The next command hears of whatever is wrong.
            with contextlib.suppress(RigError):
                self._link.forget(self.send("heartbeat"))

    @property
    def status(self) -> Message:
        """Is the latest that the controller published."""
        return self._link.status

    def events(self, name: str) -> "queue.Queue[Message]":
        """Collects the events of one kind, such as "trace", from the first call on."""
        return self._link.queues.setdefault(name, queue.Queue())

    def send(self, kind: str, **fields: Any) -> Reply:
        """Returns at once, so that the next command can queue behind this one."""
        envelope = {"id": uuid.uuid4().hex, "type": kind, "owner": self._owner}
        return self._link.send({**envelope, **fields})

    def call(self, kind: str, **fields: Any) -> Message:
        return self.send(kind, **fields).result()

    def arm(self) -> Message:
        """Is needed again only after a stop, since nothing rearms by itself."""
        return self.call("arm", lease_ms=self._lease_ms)

    def stop(self) -> Message:
        return self._send_stop().result()

    def reset(self) -> Message:
        return self.call("reset")

    def zero_frames(self) -> Message:
        return self.call("zero_frames")

    def transform(self, **fields: Any) -> Message:
        return self.call("transform", **fields)

    def prepare(self, targets: Any, **fields: Any) -> Message:
        return self.call("prepare", **step(targets=targets, **fields))

    def stimulate(self, targets: Any, duration_ms: float, **fields: Any) -> Message:
        """Takes `power_mw` and `labels` beside the targets, as do the verbs below."""
        fields = step(targets=targets, duration_ms=duration_ms, **fields)
        return self.call("stimulate", **fields)

    def scan(self, targets: Any, duration_ms: float, **fields: Any) -> Message:
        fields = step(targets=targets, duration_ms=duration_ms, **fields)
        return self.call("scan", **fields)

    def spikes(
        self, targets: Any, spikes_ms: Iterable[Any], duration_ms: float, **fields: Any
    ) -> Message:
        """Takes a list of times for each target."""
        fields = step(targets=targets, duration_ms=duration_ms, **fields)
        for target, times in zip(fields["targets"], spikes_ms, strict=True):
            target["spikes_ms"] = times
        return self.call("spikes", **fields)

    def sequence(self, steps: Iterable[Message], **fields: Any) -> Message:
        """Takes each step as a dictionary of the arguments of `stimulate`."""
        return self.call("sequence", steps=[step(**one) for one in steps], **fields)


def step(power_mw: Any = None, labels: Any = None, **fields: Any) -> Message:
    if "targets" in fields:
        fields["targets"] = as_targets(fields["targets"], power_mw, labels)
    return fields
