"""Functions for workers to run, most of which misbehave."""

import ctypes
import os
import sys
import time
from pathlib import Path

from sidesway_server.faults import InvalidInput

hoard = []


def die_once(mark: Path):
    if not mark.exists():
        mark.touch()
        os._exit(255)
    return "survived"


def hang(mark: Path):
    """Blocks with the GIL held, as a step of OpenSees does."""
    mark.write_text(str(os.getpid()))
    ctypes.PyDLL(None).sleep(600)


def refuse():
    raise InvalidInput("frame.name", "Give one.")


def raise_what_cannot_be_pickled():
    raise ValueError(lambda: None)


def grow(megabytes):
    hoard.append(b"x" * (megabytes * 10**6))
    return os.getpid()


def chatter():
    print("noise", flush=True)
    os.write(1, b"noise")
    return os.environ["OPENBLAS_NUM_THREADS"]


def nap(seconds):
    time.sleep(seconds)
    return os.getpid()


def swell():
    """Takes 1 GB in about four seconds."""
    for _ in range(100):
        grow(10)
        time.sleep(0.04)


def sightings(shared):
    """How often this very object has been seen."""
    shared.append(None)
    return len(shared)


def loaded_solvers(*engines):
    return sorted({"openseespy", "numba"} & sys.modules.keys())
