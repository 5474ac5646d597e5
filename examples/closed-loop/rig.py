"""A small client for a holostim rig, which needs nothing but paho-mqtt."""

import argparse
import itertools
import json
import queue
import socket
import sys
import threading
import time
import uuid
from typing import Any

import paho.mqtt.client as mqtt

Message = dict[str, Any]
TIMEOUT_S = 10
START_S = 60


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=1883)
    parser.add_argument("--name", default="sim", help="the rig's name")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--off", action="store_true", help="leave the loop open")
    return parser


class Rig:
    """Armed within a `with` block, and stopped after it however it ends."""

    def __init__(self, options: argparse.Namespace, event: str) -> None:
        self.topic = f"holostim/{options.name}/"
        self.event = event
        self.ids = (f"{uuid.uuid4().hex[:8]}-{n}" for n in itertools.count())
        self.awaited: dict[str, queue.Queue[Message]] = {}
        self.events: queue.Queue[Message] = queue.Queue()
        # paho-mqtt 2 wants to be told which callbacks it gets, and 1 does not.
        version = getattr(mqtt, "CallbackAPIVersion", None)
        self.client = mqtt.Client(version.VERSION2) if version else mqtt.Client()
        self.client.on_message = self.received
        self.online = threading.Event()
        self.connect(options.host, options.port)
        # Without this, TCP holds small messages back for up to 40 ms.
        self.client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        topics = ("reply", "event", "status")
        self.client.subscribe([(self.topic + topic, 0) for topic in topics])
        self.client.loop_start()
        # The broker is up before the controller, and an earlier command would be lost.
        if not self.online.wait(START_S):
            sys.exit(f"no controller is running the rig {options.name}")

    def connect(self, host: str, port: int) -> None:
        for waited_s in range(START_S):
            try:
                self.client.connect(host, port)
                return
            except OSError as error:
                if waited_s == 0:
                    print(f"waiting for {host}:{port}: {error}", file=sys.stderr)
                time.sleep(1)
        sys.exit(f"cannot connect to {host}:{port}")

    def received(self, _client: Any, _data: Any, packet: Any) -> None:
        message = json.loads(packet.payload)
        if packet.topic == self.topic + "status":
            if message["state"] != "offline":
                self.online.set()
        elif message.get("event") == self.event:
            self.events.put(message)
        elif "status" in message and message.get("id") in self.awaited:
            self.awaited.pop(message["id"]).put(message)

    def send(self, kind: str, **fields: Any) -> queue.Queue[Message]:
        """Returns at once, with the place where the reply will be."""
        command = {"id": next(self.ids), "type": kind, **fields}
        reply = self.awaited[command["id"]] = queue.Queue[Message]()
        self.client.publish(self.topic + "command", json.dumps(command), qos=1)
        return reply

    def call(self, kind: str, **fields: Any) -> Message:
        return done(self.send(kind, **fields))

    def __enter__(self) -> "Rig":
        self.call("arm", lease_ms=5000)
        return self

    def __exit__(self, *_: object) -> None:
        self.client.publish(self.topic + "stop", qos=1).wait_for_publish(TIMEOUT_S)
        self.client.disconnect()


def take(messages: queue.Queue[Message]) -> Message:
    try:
        return messages.get(timeout=TIMEOUT_S)
    except queue.Empty:
        sys.exit("the rig does not answer; is it served with this example's rig file?")


def done(reply: queue.Queue[Message]) -> Message:
    message = take(reply)
    if message["status"] != "done":
        sys.exit(f"{message['status']}: {message['error']['message']}")
    return message
