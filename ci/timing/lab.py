"""A controller in a process of its own, with a client and the stand-ins' log."""

import contextlib
import itertools
import json
import os
import queue
import random
import socket
import subprocess
import threading
import time
from pathlib import Path
from typing import Any

import paho.mqtt.client as mqtt

Message = dict[str, Any]
ROOT = Path(__file__).resolve().parents[2]
LAUNCHER = os.environ.get("HOLOSTIM", str(ROOT / "holostim"))
TIMEOUT_S = 300

COMMON = """
name = "timing"
optics.defocus = "exact"
lines = { frame_clock = true, pmt = false }
aod.present = false
[limits]
target_power_mw = 20
total_power_mw = 600
command_energy_mj = 5000
average_power_mw = 1000
[slm]
"""
SQUARE_PANEL = """
width_px = 1024
height_px = 1024
pupil_px = 1024
refresh_hz = 1436
settle_ms = 0.8
preloaded_frames = 752
"""
STAND_INS = """
driver = "meadowlark"
lut = "panel.lut"
[meadowlark]
{panel}
[daqmx]
library = "./libdaqmx.so"
modulator = "Dev1/ao0"
power_copy = "Dev1/ao1"
galvo_x = "Dev2/ao0"
galvo_y = "Dev2/ao4"
shutter = "Dev1/port0/line0"
interlock = "Dev1/port0/line1"
light = "Dev1/port0/line4"
slm_trigger = "Dev1/port0/line5"
trigger = "/Dev1/PFI0"
light_return = "/Dev1/PFI1"
slm_flip = "/Dev1/PFI2"
frame_clock = "/Dev1/PFI8"
frame_counter = "Dev1/ctr0"
trigger_counter = "Dev1/ctr1"
slm_flip_counter = "Dev1/ctr2"
"""


def rig_file(stand_ins: bool, stored: bool) -> str:
    text = COMMON + (SQUARE_PANEL if stored else "")
    if not stand_ins:
        return text + "[truth]\ntrigger_hz = 30\n"
    square = 'library = "./libblink-1024.so"\nabi = "p4"\nfirst_edge_shows = 0'
    wide = 'library = "./libblink-p2.so"'
    return text + STAND_INS.format(panel=square if stored else wide)


def free_port() -> int:
    """It lies below the ports that the system hands to clients, which could take it."""
    while True:
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", random.SystemRandom().randrange(20000, 30000)))
            return int(probe.getsockname()[1])


def new_client() -> mqtt.Client:
    version = getattr(mqtt, "CallbackAPIVersion", None)
    return mqtt.Client(version.VERSION2) if version else mqtt.Client()


def build_stand_ins(folder: Path) -> None:
    subprocess.run([ROOT / "ci/mocks/build", folder], check=True)
    table = "".join(f"{grey} {300 + 4 * grey}\n" for grey in range(256))
    (folder / "panel.lut").write_text(table)


class Lab:
    """Serves one rig within a `with` block. The folder must have the stand-ins."""

    def __init__(
        self, folder: Path, stand_ins: bool, stored: bool, launcher: str = LAUNCHER
    ) -> None:
        self.stand_ins = stand_ins
        self.log_path = folder / "log"
        self.log_start = 0
        self.ids = (f"{time.time_ns()}-{n}" for n in itertools.count())
        self.replies: queue.Queue[Message] = queue.Queue()
        self.stimuli: list[bytes] = []
        self.online = threading.Event()
        rig = folder / "rig.toml"
        rig.write_text(rig_file(stand_ins, stored))
        self.port = free_port()
        self.server = subprocess.Popen(
            [launcher, "serve"]
            + ["--rig", str(rig), "--journal", str(folder / "journal")]
            + ["--listen", f"127.0.0.1:{self.port}", "--backend", "cpu"],
            env=os.environ | {"MOCK_LOG": str(self.log_path), "MOCK_TRIGGER_HZ": "30"},
            stderr=subprocess.DEVNULL,
        )
        self.client = new_client()
        self.client.on_connect = self.connected
        self.client.on_message = self.received
        self.client.reconnect_delay_set(1, 1)

    def __enter__(self) -> "Lab":
        while True:
            try:
                self.client.connect("127.0.0.1", self.port)
                break
            except OSError as error:
                if self.server.poll() is not None:
                    raise SystemExit("the controller did not start") from error
                time.sleep(0.05)
        self.client.loop_start()
        self.online.wait(TIMEOUT_S)
        return self

    def __exit__(self, *_: object) -> None:
        self.client.disconnect()
        self.server.terminate()
        self.server.wait()

    def connected(self, *_: Any) -> None:
        """The first connection may have met only the controller's test of its port."""
        self.client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        topics = ("reply", "event", "status")
        self.client.subscribe([("holostim/timing/" + topic, 0) for topic in topics])

    def received(self, _client: Any, _data: Any, packet: Any) -> None:
        """Events are read later, so that this client takes little of the processor."""
        if packet.topic.endswith("/reply"):
            self.replies.put(json.loads(packet.payload))
        elif packet.topic.endswith("/status"):
            if b'"offline"' not in packet.payload:
                self.online.set()
        elif packet.payload.startswith(b'{"event":"stimulus"'):
            self.stimuli.append(packet.payload)

    def send(self, kind: str, **fields: Any) -> None:
        command = {"id": next(self.ids), "type": kind, **fields}
        self.client.publish("holostim/timing/command", json.dumps(command), qos=1)

    def call(self, kind: str, **fields: Any) -> Message:
        self.send(kind, **fields)
        reply = self.replies.get(timeout=TIMEOUT_S)
        if reply["status"] != "done":
            raise SystemExit(f"{kind} {reply['status']}: {reply['error']['message']}")
        if "lit_ms" in reply:
            self.await_events(reply.get("steps_delivered", 1))
        return reply

    def stopper(self) -> mqtt.Client:
        """A second client with no thread, so that its message leaves in the call."""
        client = new_client()
        client.connect("127.0.0.1", self.port, keepalive=TIMEOUT_S)
        client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.loop()
        return client

    def begin(self) -> None:
        """Arms the rig, and forgets all light so far."""
        self.call("arm", lease_ms=1000 * TIMEOUT_S)
        self.stimuli.clear()
        self.log_start = self.log_path.stat().st_size if self.stand_ins else 0

    def await_events(self, count: int) -> None:
        """A reply may overtake the events that came before it."""
        for _ in range(1000 * TIMEOUT_S):
            if len(self.stimuli) >= count:
                return
            time.sleep(0.001)

    def events(self) -> list[Message]:
        return [json.loads(payload) for payload in self.stimuli]

    def logged(self, kind: str) -> list[int]:
        """The stand-ins' own times, in nanoseconds of the monotonic clock."""
        with self.log_path.open() as log:
            log.seek(self.log_start)
            lines = [line.split() for line in log if line.endswith("\n")]
        return [int(words[1]) for words in lines if words[0] == kind]

    def onsets_ns(self) -> list[int]:
        """A simulated rig has no witness but its own clock."""
        if self.stand_ins:
            return self.logged("light")
        return [event["onset_ns"] for event in self.events()]
