#include "tests/support/movement/plain_world.h"

#include <filesystem>
#include <stdexcept>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/support/server_process.h"

namespace waypost::testing {
namespace {

std::vector<std::filesystem::path> WriteFiles(const TiledWorld& world,
                                              const TemporaryFolder& folder) {
  std::vector<std::filesystem::path> paths;
  paths.reserve(world.files.size());
  for (const GraphFile& file : world.files) paths.emplace_back(folder.Write(file.name, file.bytes));
  return paths;
}

}  // namespace

void RequireZero(int code) {
  if (code != 0) throw std::runtime_error(waypost_last_error());
}

void LoadWorld(const TiledWorld& world, Mirror& mirror) {
  const TemporaryFolder folder;
  Require(mirror.UploadFiles("world", WriteFiles(world, folder), {.file_options = world.options})
              .status());
  v1::BuildIndexRequest index;
  index.set_name("world");
  Require(mirror.BuildIndex(index).status());
}

PlainWorld::PlainWorld(const TiledWorld& world) {
  const TemporaryFolder folder;
  const std::vector<std::filesystem::path> paths = WriteFiles(world, folder);
  std::vector<const char*> files;
  files.reserve(paths.size());
  for (const std::filesystem::path& path : paths) files.push_back(path.c_str());
  const std::string options = absl::StrCat(R"({"flavour": )", world.options.flavour(), "}");

  waypost_mirror* mirror = nullptr;
  RequireZero(waypost_open(nullptr, &mirror));
  const std::unique_ptr<waypost_mirror, decltype(&waypost_close)> closer(mirror, waypost_close);
  RequireZero(waypost_load(mirror, "world", files.data(), files.size(), options.c_str()));
  char* index = nullptr;
  RequireZero(waypost_call_json(mirror, "BuildIndex", R"({"name": "world"})", &index));
  waypost_free(index);
  waypost_query* query = nullptr;
  RequireZero(waypost_query_open(mirror, "world", nullptr, &query));
  query_.reset(query);
}

}  // namespace waypost::testing
