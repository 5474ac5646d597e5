"""What both examples share: their flags, and waiting for an event."""

import argparse
import queue
import sys
from pathlib import Path

# This lets the examples run where the package has not been installed.
sys.path.append(str(Path(__file__).resolve().parents[2] / "clients" / "python"))

from holostim import Message, Rig, targets  # noqa: E402

__all__ = ["Message", "Rig", "arguments", "take", "targets"]


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=1883)
    parser.add_argument("--name", default="sim", help="the rig's name")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--off", action="store_true", help="leave the loop open")
    return parser


def take(events: queue.Queue[Message]) -> Message:
    try:
        return events.get(timeout=10)
    except queue.Empty:
        sys.exit("no event came; is the rig served with this example's rig file?")
