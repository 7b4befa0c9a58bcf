"""Real clusters, and a relay that loses replies."""

import contextlib
import os
import re
import select
import signal
import socket
import subprocess
import tempfile
import threading
import time
import unittest
from pathlib import Path

PATIENCE_SECONDS = 120


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("the condition never came true")
        time.sleep(0.02)


def state_of(process_id):
    """The letter that ps shows, or None if there is no such process."""
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(") ")[2][0]
    except (FileNotFoundError, ProcessLookupError):
        return None


def pause(process_id):
    os.kill(process_id, signal.SIGSTOP)
    wait_until(lambda: state_of(process_id) == "T")


class Test(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))


class Cluster:
    """`ufctl up` on free ports, with its data in the folder."""

    def __init__(self, folder, *flags):
        self._log = folder / "log"
        ports = ["--listen", "127.0.0.1:0", "--resp", "127.0.0.1:0", "--http", "off"]
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                ["ufctl", "up", "--data", folder / "store", *ports, *flags],
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        ready = re.search(r"resp=(\S+)", self._process.stdout.readline())
        assert ready, self._log.read_text()
        self.addresses = ready[1].split(",")
        self.supervisor_id = self._process.pid

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with self._process:
            self._process.terminate()

    def process_id(self, name):
        """The latest process of "router 0", "the router" or "node 1"."""
        found = re.findall(rf"^{name} is (?:now )?process (\d+)", self._log.read_text(), re.M)
        return int(found[-1])


class Relay:
    """Passes one connection at a time on to a router, and blanks out `hidden` in its replies."""

    def __init__(self, address, hidden=b""):
        self._hidden = hidden
        host, port = address.split(":")
        self._router = (host, int(port))
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.sent = b""
        self._marker = None
        self._then_refuse = False
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._stop_listening()
        self._thread.join(PATIENCE_SECONDS)
        self._listener.close()

    def lose_reply_to(self, marker, then_refuse=False):
        """Hangs up, once, when the router answers a request that holds these bytes."""
        self.sent = b""
        self._marker = marker
        self._then_refuse = then_refuse

    def _stop_listening(self):
        with contextlib.suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)

    def _serve(self):
        with contextlib.suppress(OSError):
            while True:
                with self._listener.accept()[0] as client:
                    with socket.create_connection(self._router) as router:
                        self._pass_on(client, router)

    def _pass_on(self, client, router):
        while True:
            source = select.select([client, router], [], [])[0][0]
            data = source.recv(1 << 16)
            if not data:
                return
            if source is client:
                self.sent += data
                router.sendall(data)
            elif self._marker and self._marker in self.sent:
                self._marker = None
                if self._then_refuse:
                    self._stop_listening()
                return
            else:
                client.sendall(data.replace(self._hidden, b"?" * len(self._hidden)))
