#!/usr/bin/python3
"""Stimulates in real time over Mosquitto, while both are killed and frozen."""

import argparse
import collections
import itertools
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from audit import Night, audit
from lab import LAUNCHER, Message, build_stand_ins, free_port, new_client, rig_file
from measure import targets

RATE_HZ = 30
TOPICS = "holostim/timing/"
RESEND_S = 3
MOST_UNANSWERED = 24
QUIET_S = 0.5


class Servers:
    """Mosquitto and the controller, each in a process of its own."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.port = free_port()
        self.starts = itertools.count()
        (folder / "rig.toml").write_text(rig_file(stand_ins=True, stored=False))
        (folder / "mosquitto.conf").write_text(
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\n"
            "set_tcp_nodelay true\n"
        )
        self.broker = self.new_broker()
        self.controller = self.new_controller()

    def new_broker(self) -> "subprocess.Popen[bytes]":
        program = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
        command = [program, "-c", str(self.folder / "mosquitto.conf")]
        return subprocess.Popen(command, stderr=subprocess.DEVNULL)

    def new_controller(self) -> "subprocess.Popen[bytes]":
        log = self.folder / f"devices-{next(self.starts)}.log"
        with (self.folder / "controller.log").open("a") as errors:
            return subprocess.Popen(
                [LAUNCHER, "serve", "--rig", str(self.folder / "rig.toml")]
                + ["--journal", str(self.folder / "journal"), "--backend", "cpu"]
                + ["--broker", f"mqtt://127.0.0.1:{self.port}"],
                env=os.environ | {"MOCK_LOG": str(log)},
                stderr=errors,
            )

    def memory(self) -> str:
        """The histogram is taken after a full collection, so it has what is live."""
        process = Path(f"/proc/{self.controller.pid}")
        jcmd = (process / "exe").resolve().with_name("jcmd")
        command = [str(jcmd), process.name, "GC.class_histogram"]
        live_mb = int(subprocess.check_output(command).split()[-1]) / 1e6
        pages = int((process / "statm").read_text().split()[1])
        return (
            f"{live_mb:.0f} MB live, {pages * os.sysconf('SC_PAGESIZE') / 1e6:.0f} MB"
            f" resident, {len(list((process / 'task').iterdir()))} threads,"
            f" {len(list((process / 'fd').iterdir()))} open files"
        )

    def close(self) -> None:
        for process in (self.controller, self.broker):
            process.send_signal(signal.SIGCONT)
            process.terminate()
            process.wait()


class Client:
    """Does as the manual says: it arms, and sends a command again until answered."""

    def __init__(self, port: int, night: Night) -> None:
        self.night = night
        self.lock = threading.RLock()
        self.numbers = itertools.count()
        self.unanswered: dict[str, tuple[float, Message]] = {}
        self.answered: collections.deque[Message] = collections.deque(maxlen=5000)
        self.state = "offline"
        self.may_arm_s = 0.0
        self.mqtt = new_client()
        self.mqtt.on_connect = self.connected
        self.mqtt.on_message = self.received
        self.mqtt.reconnect_delay_set(1, 1)
        self.mqtt.max_inflight_messages_set(0)
        self.mqtt.connect_async("127.0.0.1", port)
        self.mqtt.loop_start()

    def connected(self, *_: Any) -> None:
        self.mqtt.subscribe([(TOPICS + "reply", 0), (TOPICS + "status", 0)])

    def received(self, _client: Any, _data: Any, packet: Any) -> None:
        message = json.loads(packet.payload)
        with self.lock:
            if packet.topic.endswith("/status"):
                self.state = message["state"]
            elif message["id"] in self.night.asked_ms:
                self.night.replies[message["id"]].append(message)
                if waited := self.unanswered.pop(message["id"], None):
                    self.answered.append(waited[1])

    def publish(self, command: Message) -> None:
        """At QoS 0 nothing waits in this client, to be sent after a later stop."""
        self.mqtt.publish(TOPICS + "command", json.dumps(command))

    def send(self, kind: str, **fields: Any) -> Message:
        name = f"{kind}-{next(self.numbers)}"
        command = {"id": name, "type": kind, "owner": "soak", **fields}
        if kind == "stimulate":
            self.night.asked_ms[name] = fields["duration_ms"]
            self.unanswered[name] = (time.monotonic(), command)
        self.publish(command)
        return command

    def stimulate(self) -> None:
        """Neighbours differ in length, by which the devices' side tells them apart."""
        count = len(self.night.asked_ms)
        length_ms = round(1 + 0.02 * (count % 50), 2)
        self.send("stimulate", duration_ms=length_ms, targets=targets(count))

    def tick(self, stimulating: bool) -> None:
        with self.lock:
            now = time.monotonic()
            if self.state in ("idle", "fault") and now >= self.may_arm_s:
                self.may_arm_s = now + QUIET_S
                if self.state == "fault":
                    self.send("reset")
                self.send("arm", lease_ms=2000)
            for name, (sent_s, command) in self.unanswered.items():
                if now - sent_s > RESEND_S:
                    self.unanswered[name] = (now, command)
                    self.publish(command)
            if stimulating and len(self.unanswered) < MOST_UNANSWERED:
                self.stimulate()

    def stop(self, on_topic: bool) -> None:
        """An arm and a stimulus lie ahead of it in a backlog, and stimuli go on."""
        with self.lock:
            self.burst(200)
            self.send("arm", lease_ms=2000)
            self.stimulate()
            sent_ns = time.monotonic_ns()
            if on_topic:
                self.mqtt.publish(TOPICS + "stop")
            else:
                self.send("stop")
            self.may_arm_s = time.monotonic() + 2 * QUIET_S
            self.night.stops.append((sent_ns, int(1e9 * self.may_arm_s)))

    def burst(self, count: int) -> None:
        for _ in range(count):
            self.send("heartbeat")

    def repeat_some(self, chance: random.Random) -> None:
        with self.lock:
            for command in chance.choices(self.answered, k=20):
                self.publish(command)


def inflict(
    fault: str, servers: Servers, client: Client, chance: random.Random
) -> None:
    victim = servers.broker if "broker" in fault else servers.controller
    if fault.startswith("freeze"):
        victim.send_signal(signal.SIGSTOP)
        time.sleep(chance.choice((0.1, 0.7, 3, 7)))
        victim.send_signal(signal.SIGCONT)
    elif fault.startswith(("kill", "restart")):
        victim.send_signal(signal.SIGKILL if "kill" in fault else signal.SIGTERM)
        victim.wait()
        time.sleep(chance.uniform(0, 1))
        client.state = "offline"
        if "broker" in fault:
            servers.broker = servers.new_broker()
        else:
            servers.controller = servers.new_controller()
    elif fault.startswith("stop"):
        client.stop(on_topic=fault == "stop topic")
    elif fault == "burst":
        client.burst(2000)
    else:
        client.repeat_some(chance)


def await_light(client: Client) -> None:
    """Each fault meets a rig that is at work again."""
    give_up_s = time.monotonic() + 120
    while client.state != "running" or len(client.unanswered) > MOST_UNANSWERED // 2:
        if time.monotonic() > give_up_s:
            raise SystemExit(f"the rig has not come back; it is {client.state}")
        time.sleep(0.001)


def harass(servers: Servers, client: Client, seconds: float, seed: int) -> None:
    """In the second half one controller lives on, so that its memory can be seen."""
    chance = random.Random(seed)
    mild = ["stop topic", "stop command", "burst", "repeats", "freeze controller"]
    mild += ["freeze broker", "kill broker", "restart broker"]
    harsh = mild + ["kill controller", "restart controller"]
    tally: collections.Counter[str] = collections.Counter()
    start_s = time.monotonic()
    for share in (0.5, 0.6, 0.7, 0.8, 0.9, 1):
        faults = harsh if share == 0.5 else mild
        while time.monotonic() - start_s < share * seconds:
            time.sleep(chance.uniform(2, 12))
            await_light(client)
            time.sleep(chance.uniform(0, 0.04))
            fault = chance.choice(faults)
            inflict(fault, servers, client, chance)
            tally[fault] += 1
        await_light(client)
        minutes = (time.monotonic() - start_s) / 60
        print(f"After {minutes:.1f} min: {servers.memory()}", flush=True)
    print("Faults:", ", ".join(f"{n} {fault}" for fault, n in sorted(tally.items())))


def run(folder: Path, seconds: float, seed: int) -> list[str]:
    build_stand_ins(folder)
    night = Night()
    servers = Servers(folder)
    client = Client(servers.port, night)
    ending = threading.Event()

    def keep_time() -> None:
        while not (ending.is_set() and not client.unanswered):
            client.tick(stimulating=not ending.is_set())
            time.sleep(1 / RATE_HZ - time.monotonic() % (1 / RATE_HZ))

    ticker = threading.Thread(target=keep_time, daemon=True)
    ticker.start()
    try:
        await_light(client)
        harass(servers, client, seconds, seed)
        ending.set()
        ticker.join(60)
    finally:
        servers.close()
    return audit(folder, night)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a new folder for journal and logs")
    flags = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = (flags.keep or Path(temporary, "soak")).resolve()
        folder.mkdir()
        breaches = run(folder, 60 * flags.minutes, flags.seed)
    print(f"Breaches: {len(breaches)}", *breaches[:20], sep="\n")
    sys.exit(1 if breaches else 0)


if __name__ == "__main__":
    main()
