#include "client/cli/input/upload_folders.h"

#include <algorithm>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

namespace fs = std::filesystem;

bool IsMap(const fs::path& file) { return absl::EndsWithIgnoreCase(file.string(), ".mmap"); }
bool IsTile(const fs::path& file) { return absl::EndsWithIgnoreCase(file.string(), ".mmtile"); }

absl::StatusOr<std::vector<fs::path>> ListFiles(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    // A broken link is kept, so that the upload reports it and does not lose a tile.
    std::error_code ignored;
    if (entry->is_directory(ignored) || entry->path().filename().string().starts_with('.'))
      continue;
    files.push_back(entry->path());
  }
  if (error) return absl::ErrnoToStatus(error.value(), folder.string());
  if (files.empty()) return absl::InvalidArgumentError(folder.string() + " holds no files");
  std::ranges::sort(files);
  return files;
}

// A tile's name is its map's, and then two digits each for its column and row.
bool IsTileOf(const fs::path& file, const std::string& map) {
  std::string stem = file.stem().string();
  std::erase(stem, '_');
  return IsTile(file) && stem.starts_with(map) && stem.size() == map.size() + 4;
}

absl::Status KeepOneMap(const fs::path& folder, const MapChoice& choice,
                        std::vector<fs::path>& files) {
  const std::string& map = choice.map;
  const auto maps = std::ranges::count_if(files, IsMap);
  if (map.empty()) {
    if (maps > 1) {
      return absl::InvalidArgumentError(absl::StrCat(
          folder.string(), " holds ", maps, " maps; choose one with --map, such as --map ",
          std::ranges::find_if(files, IsMap)->stem().string()));
    }
    if (maps == 1) {
      std::erase_if(files, [](const fs::path& file) { return !IsMap(file) && !IsTile(file); });
    }
    return absl::OkStatus();
  }
  const auto is_parents = [&](const fs::path& file) {
    return !choice.parent.empty() && IsTileOf(file, choice.parent);
  };
  std::erase_if(files, [&](const fs::path& file) {
    return IsMap(file) ? file.stem().string() != map : !IsTileOf(file, map) && !is_parents(file);
  });
  if (!choice.parent.empty() && std::ranges::none_of(files, is_parents)) {
    return absl::NotFoundError(
        absl::StrCat(folder.string(), " holds no tile of map ", choice.parent));
  }
  if (std::ranges::any_of(files, IsMap)) return absl::OkStatus();
  return absl::NotFoundError(absl::StrCat(folder.string(), " holds no ", map, ".mmap"));
}

}  // namespace

absl::StatusOr<std::vector<fs::path>> ExpandFolders(const std::vector<fs::path>& paths,
                                                    const MapChoice& choice) {
  std::vector<fs::path> files;
  bool any_folder = false;
  for (const fs::path& path : paths) {
    if (std::error_code ignored; !fs::is_directory(path, ignored)) {
      files.push_back(path);
      continue;
    }
    any_folder = true;
    ASSIGN_OR_RETURN(std::vector<fs::path> inside, ListFiles(path));
    RETURN_IF_ERROR(KeepOneMap(path, choice, inside));
    files.insert(files.end(), inside.begin(), inside.end());
  }
  if (!any_folder && !choice.map.empty()) {
    return absl::InvalidArgumentError("--map chooses among the files of a folder; name one");
  }
  return files;
}

}  // namespace waypost::cli
