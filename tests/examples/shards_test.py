"""Runs each example shard against a real server, and asks the server what it saw."""

import json
import re
import subprocess
import tempfile

from checkout import HANG_SECONDS, ROOT, CheckoutTest, fetch

HARBOR = "client/examples/harbor.map"


class Shared:
    """Keeps the tests that every shard must pass from being run on their own."""

    class ShardTest(CheckoutTest):
        program: list[str]

        def serve(self, *flags: str) -> None:
            self.start_until("listening on", "build/bin/waypost-server", "--in-memory",
                             "--http", self.http_address, *flags)

        def shard(self, map_file: str, status: int = 0) -> str:
            return self.output_of(*self.program, map_file, self.address, status=status)

        def calls(self) -> dict[str, int]:
            """Counts the calls that succeeded, by method."""
            metrics = fetch(f"http://{self.http_address}/metrics")
            counts = re.findall(r'waypost_calls_total\{code="ok",method="(\w+)"\} (\d+)', metrics)
            return {method: int(count) for method, count in counts}

        def cost(self, map_file: str, *options: str) -> str:
            """What the `waypost` command says that a trip from the barracks costs."""
            self.output_of("build/bin/waypost", "upload", "reference", map_file)
            reply = self.output_of("build/bin/waypost", "path", "reference", "--json",
                                   "--from", "3,2", "--to", "68,20", *options)
            return f"cost {json.loads(reply)['cost']:.2f}"

        def harbor_with_gap(self, x: int, y: int) -> str:
            lines = (ROOT / HARBOR).read_text().splitlines()
            row = y + 4  # After the header.
            lines[row] = lines[row][:x] + "." + lines[row][x + 1:]
            (self.folder / "gap.map").write_text("\n".join(lines) + "\n")
            return "gap.map"

        def test_uploads_asks_edits_and_cleans_up(self) -> None:
            self.serve()
            self.assertRegex(self.shard(HARBOR), r"^Uploaded example/\w+: 1315 open cells\n")
            calls = self.calls()
            self.assertEqual(calls.get("UploadGraph", 0) + calls.get("UploadGraphWithProgress", 0),
                             1)
            self.assertEqual(calls["FindPaths"], 1)
            self.assertEqual(calls["EditGraph"], 3)
            self.assertEqual(self.output_of("build/bin/waypost", "list", "--json"), "")

        def test_says_that_there_is_no_server(self) -> None:
            self.assertEqual(self.shard(HARBOR, status=1),
                             f"No server answers at {self.address}; start waypost-server there\n")

        def test_names_a_missing_file(self) -> None:
            self.serve()
            self.assertRegex(self.shard("lost.map", status=1), r"\A.*lost\.map.*\n\Z")

        def test_passes_on_what_the_server_refuses(self) -> None:
            self.serve()
            (self.folder / "torn.map").write_text("type octile\nheight 2\nwidth 3\nmap\n...\n.\n")
            self.assertRegex(self.shard("torn.map", status=1),
                             r"\A.*INVALID_ARGUMENT.*torn\.map: line 6.*\n\Z")

        def test_shows_its_usage(self) -> None:
            self.assertIn("usage:", self.output_of(*self.program, status=2))

    class OneGuardTest(ShardTest):
        def test_guard_waits_for_the_gate_and_arrives(self) -> None:
            self.serve()
            self.assertEqual(self.shard(HARBOR).splitlines()[1:], [
                f"Walking to the warehouse: {self.cost(HARBOR)}",
                f"Swimming to the warehouse: {self.cost(HARBOR, '--abilities', 'swim')}",
                "Walking to the island: OUTCOME_UNREACHABLE",
                f"PLAN_REASON_STARTED: {self.cost(HARBOR)}",
                "PLAN_REASON_BROKEN: OUTCOME_UNREACHABLE",
                f"PLAN_REASON_BETTERED: {self.cost(HARBOR)}",
                "The guard reached 68,20 in 83 steps"])
            self.assertEqual(self.calls()["StreamPlans"], 1)

        def test_guard_is_sent_round_the_gate_if_there_is_a_way(self) -> None:
            self.serve()
            harbor = self.harbor_with_gap(70, 11)
            detour = self.cost(harbor, "--obstacle", "box:66,11,67,11")
            self.assertIn(f"PLAN_REASON_BROKEN: {detour}\n", self.shard(harbor))

    class CompiledTest(OneGuardTest):
        @classmethod
        def build(cls, language: str) -> str:
            """Returns the folder of the built shard, which lasts for all the tests of the class."""
            folder = cls.enterClassContext(tempfile.TemporaryDirectory())
            subprocess.run([ROOT / "client/examples" / language / "build", folder], check=True,
                           timeout=HANG_SECONDS)
            return folder

        def test_uploads_a_map_of_several_chunks(self) -> None:
            self.serve()
            rows = (ROOT / HARBOR).read_text().splitlines()[4:]
            size = 1100  # The file is over 1 MiB, and the cell at its end is open.
            cells = "".join(row.ljust(size, "@") + "\n" for row in rows + [""] * (size - len(rows)))
            (self.folder / "wide.map").write_text(
                f"type octile\nheight {size}\nwidth {size}\nmap\n{cells[:-2]}.\n")
            self.assertIn(": 1316 open cells\n", self.shard("wide.map"))


class CppShardTest(Shared.ShardTest):
    program = ["build/bin/waypost-example-shard"]

    def test_guards_are_cut_off_and_given_new_routes(self) -> None:
        self.serve()
        harbor = self.harbor_with_gap(9, 2)
        output = self.shard(harbor)
        self.assertIn(f"Leg 1 of the patrol: {self.cost(harbor)}\n", output)
        self.assertIn("Leg 4 of the patrol: cost", output)
        cut_off, routes = map(int, re.findall(r"(\d+) (?:guards were told|routes in all)", output))
        self.assertGreater(cut_off, 0)
        # One to start with for each guard, and one when the gate shuts and opens for those cut off.
        self.assertGreaterEqual(routes, 100 + 2 * cut_off)


class PythonShardTest(Shared.OneGuardTest):
    program = ["client/examples/python/shard.py"]

    def setUp(self) -> None:
        super().setUp()
        self.output_of("sh", "-c", "protoc -I proto --python_out=build --grpc_out=build "
                       "--plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin "
                       "proto/waypost/v1/*.proto")
        self.environment["PYTHONPATH"] = "build"


class NodeShardTest(Shared.OneGuardTest):
    program = ["node", "client/examples/node/shard.js"]


class GoShardTest(Shared.CompiledTest):
    @classmethod
    def setUpClass(cls) -> None:
        cls.program = [f"{cls.build('go')}/shard"]


class JavaShardTest(Shared.CompiledTest):
    @classmethod
    def setUpClass(cls) -> None:
        cls.program = ["java", "-jar", f"{cls.build('java')}/shard.jar"]
