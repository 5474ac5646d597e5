"""Holds the light that the stand-ins logged against the replies and the export."""

import bisect
import collections
import csv
import lzma
import statistics
import subprocess
import time
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from lab import LAUNCHER, Message

Row = dict[str, str]

# The controller dates its board's clock by polling it.
ONSET_NS = 1_000_000
SAMPLE_MS = 0.002

# A stop takes a moment to reach the controller, behind what was sent before it.
TRANSIT_NS = 100_000_000


@dataclass
class Night:
    """What the client knows. Each stop lasts until the client may arm again."""

    asked_ms: dict[str, float] = field(default_factory=dict)
    replies: dict[str, list[Message]] = field(
        default_factory=lambda: collections.defaultdict(list)
    )
    stops: list[tuple[int, int]] = field(default_factory=list)


@dataclass
class Flash:
    """A pulse of the modulator. It has no end if its process was killed."""

    onset_ns: int
    shutter_open: bool
    lit_ms: float | None = None
    last_of_process: bool = False


def flashes(folder: Path) -> list[Flash]:
    found: list[Flash] = []
    for log in folder.glob("devices-*.log"):
        own: list[Flash] = []
        for words in map(str.split, log.read_text().splitlines()):
            if words[0] == "light":
                own.append(Flash(int(words[1]), words[4] == "1"))
            elif words[0] == "dark" and own and own[-1].lit_ms is None:
                own[-1].lit_ms = (int(words[1]) - own[-1].onset_ns) / 1e6
        for last in own[-1:]:
            last.last_of_process = True
        found += own
    return sorted(found, key=lambda flash: flash.onset_ns)


def exported(folder: Path) -> list[Row]:
    """Returns the row of each stimulus's first target."""
    command = [LAUNCHER, "export", str(folder / "journal")]
    text = subprocess.check_output(command, text=True)
    return [row for row in csv.DictReader(text.splitlines()) if row["target"] == "0"]


def onsets_ns(rows: list[Row]) -> list[int]:
    """Moves each session's clock onto the monotonic one, by way of the wall clock."""
    wall_ns = time.time_ns() - time.monotonic_ns()
    zeros = collections.defaultdict(list)
    for row in rows:
        onset_ns = int(1e9 * datetime.fromisoformat(row["onset_time"]).timestamp())
        zeros[row["session"]].append(onset_ns - wall_ns - int(row["onset_ns"]))
    zero = {session: statistics.median_low(own) for session, own in zeros.items()}
    return [zero[row["session"]] + int(row["onset_ns"]) for row in rows]


def against_devices(rows: list[Row], seen: list[Flash]) -> list[str]:
    breaches = []
    times = [flash.onset_ns for flash in seen]
    unclaimed = dict(enumerate(seen))
    timed = [row for row in rows if row["outcome"] != "interrupted"]
    for row, onset_ns in zip(timed, onsets_ns(timed)):
        nearest = bisect.bisect(times, onset_ns - ONSET_NS)
        flash = unclaimed.get(nearest)
        if not flash or flash.lit_ms is None or flash.onset_ns > onset_ns + ONSET_NS:
            breaches.append(f"{row['command_id']} is exported, but gave no light then")
            continue
        del unclaimed[nearest]
        if row["outcome"] == "complete" and not flash.shutter_open:
            breaches.append(f"{row['command_id']} is complete behind a closed shutter")
        # After a cut the modulator plays on for a moment behind the closing shutter.
        over_ms = float(row["target_lit_ms"]) - flash.lit_ms
        if (abs(over_ms) if row["outcome"] == "complete" else over_ms) > SAMPLE_MS:
            breaches.append(f"{row['command_id']} was lit for {flash.lit_ms} ms")
    interrupted = len(rows) - len(timed)
    for flash in (flash for flash in unclaimed.values() if flash.shutter_open):
        if flash.last_of_process and interrupted > 0:
            interrupted -= 1
        else:
            breaches.append(f"the light at {flash.onset_ns} ns is not in the export")
    return breaches


def against_replies(rows: list[Row], night: Night) -> list[str]:
    breaches = []
    by_id = collections.defaultdict(list)
    for row in rows:
        by_id[row["command_id"]].append(row)
    for name, asked_ms in night.asked_ms.items():
        own, replies = by_id[name], night.replies[name]
        statuses = {reply["status"] for reply in replies}
        lit_ms = sum(float(row["lit_ms"] or 0) for row in own)
        if len(own) > 1:
            breaches.append(f"{name} was lit {len(own)} times")
        elif len(statuses) != 1:
            breaches.append(f"{name} was answered {sorted(statuses)}")
        elif any(abs(reply.get("lit_ms", 0) - lit_ms) > 1e-9 for reply in replies):
            breaches.append(f"the reply to {name} does not have its {lit_ms} ms")
        elif "done" in statuses and abs(lit_ms - asked_ms) > SAMPLE_MS:
            breaches.append(f"{name} is done after {lit_ms} ms")
        elif "refused" in statuses and own:
            breaches.append(f"{name} is refused, but has a row")
    return breaches


def after_stops(seen: list[Flash], night: Night) -> list[str]:
    late_ns = [
        flash.onset_ns - sent_ns
        for sent_ns, until_ns in night.stops
        for flash in seen
        if sent_ns < flash.onset_ns < until_ns and flash.shutter_open
    ]
    print(
        f"Stops: {len(night.stops)}. Pulses that began while one was on its way:"
        f" {len(late_ns)}, at most {max(late_ns, default=0) / 1e6:.1f} ms after it left"
    )
    return [f"light {ns / 1e6} ms after a stop" for ns in late_ns if ns > TRANSIT_NS]


def report_disk(folder: Path) -> None:
    archives = list((folder / "journal").glob("*.xz"))
    content = [lzma.decompress(archive.read_bytes()) for archive in archives]
    if plans := sum(text.count(b'"kind":"plan"') for text in content):
        print(
            f"Closed journal files: {sum(map(len, content)) / plans:.0f} bytes a"
            f" stimulus, and {sum(a.stat().st_size for a in archives) / plans:.0f}"
            " once compressed"
        )


def audit(folder: Path, night: Night) -> list[str]:
    rows, seen = exported(folder), flashes(folder)
    outcomes = collections.Counter(
        " ".join([first["status"], first.get("error", {}).get("code", "")]).strip()
        for replies in night.replies.values()
        for first in replies[:1]
    )
    repeats = sum("repeat" in one for each in night.replies.values() for one in each)
    print(f"Stimuli: {len(night.asked_ms)} sent, {len(seen)} pulses at the devices")
    print(f"Replies: {dict(outcomes.most_common())}; {repeats} stored ones")
    report_disk(folder)
    return (
        against_devices(rows, seen)
        + against_replies(rows, night)
        + after_stops(seen, night)
    )
