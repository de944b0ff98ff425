"""A stand-in for a user's built checkout, in which commands can run beside other tests."""

import contextlib
import os
import pathlib
import signal
import socket
import subprocess
import tempfile
import time
import unittest
import urllib.request
from typing import Callable

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAMS = pathlib.Path(os.environ.get("PROGRAM_FOLDER", ROOT / "build/bin")).resolve()
HANG_SECONDS = 240
# What these do was done before the tests began, and must not happen again under them.
ALREADY_DONE = ["scripts/build", "scripts/install-packages", "scripts/test", "stubs/npm"]


def poll_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + HANG_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the condition never held")
        time.sleep(0.05)


def fetch(url: str) -> str:
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with without_proxy.open(url, timeout=HANG_SECONDS) as reply:
        return reply.read().decode()


class CheckoutTest(unittest.TestCase):
    """Gives each test a folder that links to the sources and programs, and ports of its own."""

    def setUp(self) -> None:
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name in ["build", "scripts", "stubs", "tmp"]:
            (self.folder / name).mkdir()
        for name in ["client", "proto", "scripts/demo", "scripts/await-server"]:
            (self.folder / name).symlink_to(ROOT / name)
        (self.folder / "build/bin").symlink_to(PROGRAMS)
        for name in ALREADY_DONE:
            (self.folder / name).write_text("#!/bin/sh\n")
            (self.folder / name).chmod(0o755)

        self.address = self._reserve_address()
        self.http_address = self._reserve_address()
        self.environment = {name: value for name, value in os.environ.items()
                            if not name.startswith("WAYPOST_")}
        self.environment.update(
            WAYPOST_LISTEN=self.address, WAYPOST_SERVER=self.address, no_proxy="127.0.0.1",
            TMPDIR=str(self.folder / "tmp"), PATH=f"{self.folder / 'stubs'}:{os.environ['PATH']}")

    def _reserve_address(self) -> str:
        """While the port is bound here, a server may listen on it but no other test is given it."""
        holder = self.enterContext(socket.socket())
        holder.bind(("127.0.0.1", 0))
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        return f"127.0.0.1:{holder.getsockname()[1]}"

    def start(self, *command: str) -> tuple[subprocess.Popen[bytes], pathlib.Path]:
        """Returns the process, which leads a group that ends with the test, and its output."""
        with tempfile.NamedTemporaryFile(dir=self.folder, delete=False) as output:
            process = subprocess.Popen(
                command, cwd=self.folder, env=self.environment, start_new_session=True,
                stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT,
                # A test run in the background inherits "ignore", which a script cannot trap.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))

        def stop() -> None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

        self.addCleanup(stop)
        return process, pathlib.Path(output.name)

    def start_until(self, text: str, *command: str) -> tuple[subprocess.Popen[bytes], pathlib.Path]:
        """As `start`, but returns once the command has printed `text`."""
        process, output = self.start(*command)
        poll_until(lambda: process.poll() is not None or text in output.read_text())
        self.assertIsNone(process.poll(), output.read_text())
        return process, output

    def output_of(self, *command: str, status: int = 0) -> str:
        process, output = self.start(*command)
        self.assertEqual(process.wait(HANG_SECONDS), status, output.read_text())
        return output.read_text()
