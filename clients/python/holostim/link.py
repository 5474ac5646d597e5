"""The connection to a controller, which matches replies and outlasts an outage."""

import json
import queue
import socket
import threading
import time
from typing import Any

import paho.mqtt.client as mqtt

from .errors import Failed, NoAnswer, Refused
from .messages import Message, text

# A controller publishes its status every second.
SILENCE_S = 5


class Reply:
    """The answer to a command that is on its way."""

    def __init__(self, link: "Link", name: str, payload: str) -> None:
        self._link = link
        self._came = threading.Event()
        self._message: Message = {}
        self.id = name
        self.payload = payload

    def result(self) -> Message:
        """Waits for as long as the controller lives, and raises unless it was done."""
        while not self.wait(0.1):
            if self._link.is_lost():
                self._link.forget(self)
                raise NoAnswer(f"the controller is gone, and may have done {self.id}")
        if self._message["status"] == "done":
            return self._message
        raise (Refused if self._message["status"] == "refused" else Failed)(
            self._message
        )

    def wait(self, seconds: float) -> bool:
        """Says whether it has come within this time."""
        return self._came.wait(seconds)

    def settle(self, message: Message) -> None:
        self._message = message
        self._came.set()


class Link:
    """Any thread may use it."""

    def __init__(self, name: str, wait_s: float) -> None:
        self.topic = f"holostim/{name}/"
        self.wait_s = wait_s
        self.status: Message = {}
        self.queues: dict[str, queue.Queue[Message]] = {}
        # paho-mqtt 2 wants to be told which callbacks it gets, and 1 does not.
        version = getattr(mqtt, "CallbackAPIVersion", None)
        self.client = mqtt.Client(version.VERSION2) if version else mqtt.Client()
        self.client.on_connect = self._connected
        self.client.on_disconnect = self._disconnected
        self.client.on_message = self._received
        self.client.reconnect_delay_set(1, 2)
        self._awaited: dict[str, Reply] = {}
        self._lock = threading.RLock()
        self._online = threading.Event()
        self._heard_s = time.monotonic()
        self._denial = ""
        self._closed = False

    def open(self, host: str, port: int) -> None:
        """Waits for the broker, and then for the controller, which starts later."""
        end_s = time.monotonic() + self.wait_s
        while True:
            try:
                self.client.connect(host, port, keepalive=SILENCE_S)
                break
            except OSError as error:
                if not isinstance(error, ConnectionError) or time.monotonic() > end_s:
                    raise NoAnswer(f"cannot reach {host}:{port}: {error}") from error
                time.sleep(0.25)
        self.client.loop_start()
        while not self._online.wait(0.1):
            if self._denial or time.monotonic() > end_s:
                raise NoAnswer(self._denial or f"no controller is at {self.topic}")

    def close(self) -> None:
        self._closed = True
        self._online.clear()
        self.client.disconnect()
        self.client.loop_stop()

    def is_online(self) -> bool:
        return self._online.is_set()

    def is_lost(self) -> bool:
        silent_s = time.monotonic() - self._heard_s
        return self._closed or silent_s > max(self.wait_s, SILENCE_S)

    def send(self, command: Message) -> Reply:
        """Refuses while the link is down, since the light would come at any time."""
        reply = Reply(self, command["id"], text(command))
        with self._lock:
            if not self.is_online():
                raise NoAnswer("the controller is out of reach, so nothing was sent")
            self._awaited[reply.id] = reply
            self._publish(reply)
        return reply

    def stop(self, command: Message) -> Reply:
        """After an outage it goes first, so that nothing resent can give light."""
        reply = Reply(self, command["id"], text(command))
        with self._lock:
            self._awaited = {reply.id: reply, **self._awaited}
            self.client.publish(self.topic + "stop")
            self._publish(reply)
        return reply

    def forget(self, reply: Reply) -> None:
        with self._lock:
            self._awaited.pop(reply.id, None)

    def _publish(self, reply: Reply) -> None:
        # At a higher quality of service, paho would resend what has been given up.
        self.client.publish(self.topic + "command", reply.payload, qos=0)

    def _connected(self, client: Any, _: Any, __: Any, code: Any, *___: Any) -> None:
        if code != 0:
            self._denial = f"the broker refused the connection, with the code {code}"
            return
        # Without this, TCP holds small messages back for up to 40 ms.
        client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # The status is last, so that replies can be heard once it has come.
        topics = (("reply", 1), ("event", 0), ("status", 0))
        client.subscribe([(self.topic + leaf, qos) for leaf, qos in topics])

    def _disconnected(self, *_: Any) -> None:
        self._online.clear()

    def _received(self, _client: Any, _data: Any, packet: Any) -> None:
        try:
            message = json.loads(packet.payload)
        except ValueError:
            return
        # Anyone may publish on these topics, and an error would end paho's thread.
        if not isinstance(message, dict):
            return
        if packet.topic == self.topic + "status":
            self._take_status(message)
        elif packet.topic == self.topic + "event":
            if str(message.get("event")) in self.queues:
                self.queues[message["event"]].put(message)
        elif "status" in message:
            with self._lock:
                reply = self._awaited.pop(str(message.get("id")), None)
            if reply:
                reply.settle(message)

    def _take_status(self, status: Message) -> None:
        with self._lock:
            restarted = status.get("session") != self.status.get("session")
            self.status = status
            if status.get("state", "offline") == "offline":
                self._online.clear()
                return
            self._heard_s = time.monotonic()
            if restarted or not self.is_online():
                # The controller answers an id that it knows without acting again.
                for reply in self._awaited.values():
                    self._publish(reply)
                self._online.set()
