"""A virtual rig behind a real port: `winder rig` as a process, or its server on a thread."""

import subprocess
import sys
import threading
from contextlib import contextmanager

from simulator.socket_server import SocketServer
from simulator.virtual_rig import VirtualRig
from winder.design.machine import load_machine


@contextmanager
def served_rig(*options):
    """Gives the process and its port."""
    command = [sys.executable, "-m", "winder", "rig", *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.terminate()


@contextmanager
def rig_on_a_port(machine="grblhal", speed=30, network=False, **options):
    """A virtual rig that a test can reach into, and its server, on a pty or loopback."""
    from simulator.pty_server import PtyServer

    rig, done = VirtualRig(load_machine(machine).rig, **options), threading.Event()
    with (SocketServer if network else PtyServer)(rig, speed) as server:
        thread = threading.Thread(target=server.serve, args=(lambda: not done.is_set(),))
        thread.start()
        try:
            yield rig, server
        finally:
            done.set()
            thread.join()
