"""Runs `scripts/demo --stay`. The tour runs with the README's other commands."""

import json
import os
import re
import signal
from typing import Callable

from checkout import HANG_SECONDS, CheckoutTest, fetch


class DemoTest(CheckoutTest):
    def stay_until(self, interrupt: Callable[[int], None]) -> None:
        demo, output = self.start_until("Ctrl-C", "scripts/demo", "--stay")
        [inspector] = re.findall(r"inspector is at (http://127\.0\.0\.1:\d+/)\n",
                                 output.read_text())
        [command] = re.findall(r"In another terminal: (.*)", output.read_text())
        graphs = map(json.loads, self.output_of(*command.split(), "--json").splitlines())
        self.assertEqual(len({graph["kind"] for graph in graphs}), 3)
        self.assertRegex(fetch(inspector), r"(?i)\A<!doctype html>")

        interrupt(demo.pid)
        self.assertEqual(demo.wait(HANG_SECONDS), 0, output.read_text())
        with self.assertRaises(ProcessLookupError, msg="the server outlived the demo"):
            os.killpg(demo.pid, 0)
        self.assertEqual(list((self.folder / "tmp").iterdir()), [])

    def test_serves_each_kind_of_graph_until_ctrl_c(self) -> None:
        self.stay_until(lambda pid: os.killpg(pid, signal.SIGINT))

    def test_takes_its_server_with_it_when_terminated(self) -> None:
        self.stay_until(lambda pid: os.kill(pid, signal.SIGTERM))

    def test_refuses_other_arguments(self) -> None:
        for arguments in [["--stya"], ["--stay", "now"], [""]]:
            self.assertIn("usage:", self.output_of("scripts/demo", *arguments, status=2))
