// The files of navmeshes, and the levels that they are baked from.
#include "tests/formats/gltf_files.h"
#include "tests/formats/square_tiles.h"
#include "tests/fuzz/checks.h"

namespace waypost::fuzz {
namespace {

using testing::References;
using testing::TileSet;

// Coarse, so that a bake takes little time.
constexpr char kBake[] = "bake { voxel_size: 1 voxel_height: 0.5 tile_size: 16 }";
// A floor over two tiles, a ramp, and a roof that is not convex.
constexpr char kLevel[] =
    "# yard\nmtllib absent.mtl\no floor\nv 0 0 0\nv 0 0 12\nv 20 0 12\nv 20 0 0\nvn 0 1 0\nvt 0 0\n"
    "f 1/1/1 2/1/1 3/1/1 4/1/1\nv 28 3 12\nv 28 3 0\ng ramp\nf 4 3 5 6\n"
    "v 0 4 0\nv 0 4 9\nv 4 4 4.5\nv 9 4 9\nv 9 4 0\nf -5 -4 -3 -2 -1\n";

std::vector<TileSet> SeedSets() {
  return {testing::SquareTiles({{.link = testing::SquareLink{{2, 0, 3}, {14, 0, 3}, true}},
                                {.column = 1, .max_z = 4},
                                {.column = 1, .layer = 1, .height = 1, .min_z = 6}}),
          testing::SquareTiles({{.flags = 2, .area = 1}, {.row = 1, .flags = 4}}),
          testing::BakeLevel(kLevel).value()};
}

Target Polyanya() {
  std::vector<std::string> seeds{
      UploadInput({"mesh\n2\n4 2\n0 0 3 0 1 -1\n2 0 2 0 -1\n2 2 3 1 0 -1\n0 2 2 1 -1\n"
                   "3 0 1 2 1 -1 -1\n3 0 2 3 -1 0 -1\n"}),
      UploadInput({"mesh\n3\n6 3\n0 0\n2 0\n2 2\n0 2\n4.5 0\n4 2\n"
                   "1 3 1 2 3 2 0 -3\n1 3 1 3 4 0 1 0\n0 4 2 5 6 3 -1 0 0 0\n"})};
  AddPublicSeeds({"meshes/arena-merged.mesh"}, seeds);
  return UploadTarget("polyanya", {""}, seeds);
}

Target DetourSet() {
  std::vector<std::string> seeds;
  for (const TileSet& set : SeedSets()) {
    for (const References references : {References::k32Bit, References::k64Bit}) {
      seeds.push_back(UploadInput({testing::WriteDetourSet(set, references)}));
    }
  }
  AddPublicSeeds({"detour/offmeshcons.bin"}, seeds);
  return UploadTarget("detour_set", {"", "weld_distance: 0.5 any_flag: true"}, seeds);
}

Target MmoTiles() {
  std::vector<std::string> options;
  std::vector<std::string> seeds;
  const std::vector<TileSet> sets = SeedSets();
  for (const v1::TileFlavour flavour :
       {v1::TILE_FLAVOUR_TRINITYCORE, v1::TILE_FLAVOUR_AZEROTHCORE, v1::TILE_FLAVOUR_CMANGOS,
        v1::TILE_FLAVOUR_CMANGOS_OLD, v1::TILE_FLAVOUR_VMANGOS}) {
    for (const TileSet& set : sets) {
      std::vector<std::string> files;
      for (const GraphFile& file : testing::WriteMmoFiles(set, flavour))
        files.push_back(file.bytes);
      seeds.push_back(UploadInput(files, static_cast<char>(options.size())));
    }
    options.push_back("flavour: " + v1::TileFlavour_Name(flavour));
  }
  const std::vector<GraphFile> files =
      testing::WriteMmoFiles(sets[1], v1::TILE_FLAVOUR_TRINITYCORE);
  const auto named = [&](const char* name, size_t file) {
    return name + (kEndOfName + files[file].bytes);
  };
  seeds.push_back(
      UploadInput({named("654.mmap", 0), named("000.mmap", 0), named("0000000.mmtile", 1),
                   named("0000100.mmtile", 2), named("6540100.mmtile", 2)}));
  return UploadTarget("mmo_tiles", options, seeds);
}

Target ObjLevel() {
  return UploadTarget(
      "obj", {kBake, std::string(kBake) + " up_axis: UP_AXIS_Z"},
      {UploadInput({kLevel}), UploadInput({"v 0 0 1\r\nv 2e1 0 1\r\nv 0 20 2\r\nf 1 2 3\r\n"}, 1)});
}

Target FinishedObj() {
  return UploadTarget(
      "obj_navmesh", {"as_navmesh: true", "as_navmesh: true up_axis: UP_AXIS_Z weld_distance: 0.5"},
      {UploadInput({kLevel}), UploadInput({"o navmesh\nv 0 0 1\nv 4 0 1\nv 0 4 2\nv 1 0 1\nv 3 "
                                           "-0.1 1\nv 2 -3 1\nf 1 2 3\nf 4 6 5\n"},
                                          1)});
}

Target Gltf() {
  const std::string nodes = R"("scenes": [{"nodes": [0]}], "nodes": [
    {"mesh": 0, "children": [1, 2, 3], "name": "floor", "rotation": [0, 1, 0, 0],
     "scale": [3, 1, 3]},
    {"mesh": 1, "matrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 8,0,0,1]},
    {"mesh": 2, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}}},
    {"mesh": 3, "translation": [0, 3, 0], "scale": [-1, 1, 1]}])";
  return UploadTarget(
      "gltf", {"as_navmesh: true", kBake},
      {UploadInput({testing::FloorGlb(nodes)}), UploadInput({testing::FloorGltf(nodes)}, 1),
       UploadInput({testing::FloorJson(nodes, R"("uri": "%61.bin")"),
                    std::string("a.bin") + kEndOfName + testing::FloorBuffer()})});
}

}  // namespace

std::vector<Target> NavmeshTargets() {
  return {Polyanya(), DetourSet(), MmoTiles(), ObjLevel(), FinishedObj(), Gltf()};
}

}  // namespace waypost::fuzz
