"""Tests the C# example. It needs .NET, so scripts/test-csharp runs it and CTest does not."""

import functools
import re
import subprocess
import tempfile
import unittest

import pages_test
import shards_test
from checkout import HANG_SECONDS, PROGRAMS, ROOT, CheckoutTest
from shards_test import HARBOR

LIBRARIES = PROGRAMS.parent / "lib"
HEADER = ROOT / "library/include/waypost/waypost.h"


@functools.cache
def built(project: str) -> list[str]:
    """Returns the command that runs a project."""
    folder = unittest.enterModuleContext(tempfile.TemporaryDirectory())
    subprocess.run([ROOT / "client/examples/csharp/build", folder, project], check=True,
                   timeout=HANG_SECONDS)
    return ["env", f"LD_LIBRARY_PATH={LIBRARIES}", "dotnet", f"{folder}/{project.lower()}.dll"]


class CsharpShardTest(shards_test.Shared.CompiledTest):
    """Replaces the shared tests that expect the server to search, since the mirror does."""

    @classmethod
    def setUpClass(cls) -> None:
        cls.program = built("Shard")

    def test_uploads_asks_edits_and_cleans_up(self) -> None:
        self.serve()
        self.assertRegex(self.shard(HARBOR), r"^Uploaded example/csharp: 1315 open cells\n")
        calls = self.calls()
        self.assertEqual(calls["EditGraph"], 3)
        self.assertGreater(calls["PullGraph"], 0)
        for method in ["FindPath", "FindPaths", "QuerySpace", "Steer"]:
            self.assertEqual(calls.get(method, 0), 0, method)
        self.assertEqual(self.output_of("build/bin/waypost", "list", "--json"), "")

    def test_guard_waits_for_the_gate_and_arrives(self) -> None:
        self.serve()
        self.assertEqual(self.shard(HARBOR).splitlines()[1:], [
            f"Walking to the warehouse: {self.cost(HARBOR)}",
            f"Swimming to the warehouse: {self.cost(HARBOR, '--abilities', 'swim')}",
            "Walking to the island: OUTCOME_UNREACHABLE",
            f"Route for version 2: {self.cost(HARBOR)}",
            "Route for version 3: OUTCOME_UNREACHABLE",
            f"Route for version 4: {self.cost(HARBOR)}",
            "The guard reached 68,20 in 83 steps",
            "The ground at the barracks: height 0",
            "The nearest wall: 1.5 away at 3,0.5",
            "A step toward 5,0: ends at 5,0.5 on a wall that faces 0,1",
            "The sentries reached 12,7 and 3,2"])

    def test_guard_is_sent_round_the_gate_if_there_is_a_way(self) -> None:
        self.serve()
        harbor = self.harbor_with_gap(70, 11)
        detour = self.cost(harbor, "--obstacle", "box:66,11,67,11")
        self.assertIn(f"Route for version 3: {detour}\n", self.shard(harbor))


class BindingTest(CheckoutTest):
    def check(self, name: str) -> str:
        return self.output_of(*built("Checks"), name)

    def test_structs_have_the_layout_of_the_header(self) -> None:
        header = re.sub(r"/\*.*?\*/", "", HEADER.read_text(), flags=re.DOTALL)
        prints = []
        for name, body in re.findall(r"typedef struct waypost_(\w+) \{(.*?)\}", header, re.DOTALL):
            struct = f"waypost_{name}"
            prints.append(f'printf("{name} %zu\\n", sizeof({struct}));')
            prints += [f'printf("{name}.{field} %zu %zu\\n", offsetof({struct}, {field}), '
                       f"sizeof((({struct}*)0)->{field}));"
                       for field in re.findall(r"(\w+)[,;]", body)]
        (self.folder / "layout.c").write_text(
            f'#include <stdio.h>\n#include "{HEADER}"\nint main(void) {{ {" ".join(prints)} }}\n')
        self.output_of("cc", "layout.c", "-o", "layout")
        in_c = self.output_of("./layout").splitlines()
        self.assertIn("point.z 16 8", in_c)
        self.assertCountEqual(self.check("layout").splitlines(), in_c)

    def test_names_the_release(self) -> None:
        self.assertIn(self.check("version").strip(),
                      self.output_of("build/bin/waypost", "--version").split())

    def test_asks_a_navmesh_without_a_server(self) -> None:
        self.check("navmesh")

    def test_steers_each_agent_by_its_own_fields(self) -> None:
        self.check("crowd")

    def test_throws_on_bad_input_and_closed_handles(self) -> None:
        self.check("errors")

    def test_follows_edits_and_outlives_the_server(self) -> None:
        server, _ = self.start_until("listening on", "build/bin/waypost-server", "--in-memory")
        checks, output = self.start_until("Stop the server", *built("Checks"), "follow",
                                          self.address)
        server.kill()
        self.assertEqual(checks.wait(HANG_SECONDS), 0, output.read_text())


class CsharpPageTest(pages_test.PageTest):
    def adapt(self, command: str) -> str:
        command = super().adapt(command)
        return f"{command} {self.address}" if "shard.dll" in command else command

    def test_other_languages(self) -> None:
        """Runs the `shellsession` blocks, which PagesTest passes over for want of .NET."""
        (self.folder / "build/lib").symlink_to(LIBRARIES)
        page = (ROOT / "docs/other-languages.md").read_text()
        self.assertIn("```shellsession\n", page)
        self.follow(page.replace("```console\n", "```text\n")
                    .replace("```shellsession\n", "```console\n"))
