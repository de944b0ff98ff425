"""Holds the tree to the rules of docs/architecture.md."""

import collections
import pathlib
import re
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
TOPS = ("common", "server", "client", "library", "tests")
SOURCES = sorted(file.relative_to(ROOT) for top in TOPS
                 for file in (ROOT / top).rglob("*") if file.suffix in (".h", ".cc", ".js"))
# From the lowest up, as the build adds them.
LAYERS = " ".join(re.findall(r"foreach\(folder ([^)]*)\)",
                             (ROOT / "server/CMakeLists.txt").read_text())).split()
# The folders of one kind of graph, and of the searches and indexes that serve only one.
OF_ONE_KIND = {"grid", "waypoint", "navmesh", "jump_point", "corners", "regions", "any_angle",
               "tiles", "visibility"}


def text_of(file):
    return (ROOT / file).read_text()


def includes_of(file):
    return re.findall(r'#include ["<]([^">]+)', text_of(file))


def in_layers():
    return [file for file in SOURCES if file.parts[0] == "server" and file.parts[1] in LAYERS]


class LayoutTest(unittest.TestCase):
    def test_a_layer_uses_only_those_below_it(self):
        upward = [(str(file), header) for file in in_layers() for header in includes_of(file)
                  if header.startswith("server/")
                  and LAYERS.index(header.split("/")[1]) > LAYERS.index(file.parts[1])]
        self.assertEqual(upward, [])

    def test_the_engine_knows_neither_grpc_nor_protobuf(self):
        found = [(str(file), header) for file in in_layers() for header in includes_of(file)
                 if LAYERS.index(file.parts[1]) <= LAYERS.index("engine")
                 and re.search(r"grpc|protobuf|\.pb\.h", header)]
        self.assertEqual(found, [])

    def test_the_client_knows_nothing_of_the_server(self):
        found = [(str(file), header) for file in SOURCES for header in includes_of(file)
                 if file.parts[0] in ("client", "common") and header.startswith("server/")]
        self.assertEqual(found, [])

    def test_only_its_own_folders_ask_for_a_kind_of_graph(self):
        kind = r"(Grid|Navmesh|WaypointGraph|GridView|MeshView|WaypointView)"
        asking = re.compile(rf"(get|get_if|holds_alternative|is_same_v)<(\w+, )?{kind}[,>]")
        found = [str(file) for file in in_layers()
                 if OF_ONE_KIND.isdisjoint(file.parts) and asking.search(text_of(file))]
        self.assertEqual(found, [])

    def test_locks_are_checked_and_threads_are_joined(self):
        unchecked = re.compile(r"std::(\w+_)?mutex|absl::Mutex\b|\.detach\(\)")
        found = [str(file) for file in SOURCES
                 if file.parts[0] in ("server", "client", "library")
                 and unchecked.search(text_of(file))]
        self.assertEqual(found, [])

    def test_a_folder_stays_small(self):
        counts = collections.Counter(str(file.parent) for file in SOURCES)
        self.assertEqual({folder: count for folder, count in counts.items() if count > 30}, {})

    def test_the_kubernetes_memory_limit_fits_a_continent(self):
        manifest = next((ROOT / "docker").rglob("deployment.yaml")).read_text()
        gibibytes = int(re.search(r"limits:\s+memory: (\d+)Gi", manifest)[1])
        # The manifest's comment gives these shares: the graph, its upload, and the cache and plans.
        # No world is one graph, so as much again is kept for the others.
        self.assertGreaterEqual(0.72 * gibibytes, 2 * 0.5 + 1.6 + 0.75)
