#include "server/indexing/index_files.h"

#include <algorithm>
#include <fstream>
#include <optional>
#include <random>
#include <tuple>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_format.h"
#include "server/base/stable_hash.h"

namespace waypost {
namespace {

namespace fs = std::filesystem;

constexpr const char* kExtension = ".waypost-index";
// A cache must not take the disk that the store needs.
constexpr uint64_t kLeastFreeBytes = uint64_t{1} << 30;

// Of what is left to read. Nothing if that fails.
std::optional<uint64_t> HashOfRest(uint64_t hash, std::istream& in) {
  std::vector<char> block(1 << 16);
  while (in.read(block.data(), std::ssize(block)).gcount() > 0) {
    hash =
        StableHash(hash, std::as_bytes(std::span(block).first(static_cast<size_t>(in.gcount()))));
  }
  return in.eof() && !in.bad() ? std::optional(hash) : std::nullopt;
}

// A file begins with this, of the rest of it. It starts from a hash of the program, since an
// archive has no format but the layout of memory.
std::optional<uint64_t> ChecksumOf(std::istream& file) {
  static const std::optional<uint64_t> program = [] {
    std::ifstream in("/proc/self/exe", std::ios::binary);
    return HashOfRest(0, in);
  }();
  if (!program || !file.seekg(sizeof(uint64_t))) return std::nullopt;
  const std::optional<uint64_t> checksum = HashOfRest(*program, file);
  file.clear();
  file.seekg(0);
  return checksum;
}

}  // namespace

fs::path IndexFiles::PathOf(const std::string& graph) const {
  return folder_ /
         absl::StrFormat("%016x%s", StableHash(0, std::as_bytes(std::span(graph))), kExtension);
}

void IndexFiles::Read(const std::string& graph,
                      absl::FunctionRef<void(ArchiveReader&)> read) const {
  std::error_code ignored;
  if (!enabled() || !fs::is_regular_file(PathOf(graph), ignored)) return;
  std::ifstream file(PathOf(graph), std::ios::binary);
  const std::optional<uint64_t> checksum = ChecksumOf(file);
  ArchiveReader archive(file);
  if (checksum != archive.Take<uint64_t>()) return;
  fs::last_write_time(PathOf(graph), fs::file_time_type::clock::now(), ignored);
  read(archive);
}

void IndexFiles::Write(const std::string& graph, uint64_t bytes,
                       absl::FunctionRef<bool(ArchiveWriter&)> write) const {
  std::error_code ignored;
  if (!enabled()) return;
  fs::create_directories(folder_, ignored);
  if (!MakeRoom(bytes, PathOf(graph))) return;
  // One that a crash leaves behind gives way like any other.
  const fs::path part =
      folder_ / absl::StrFormat("part-%08x%s", std::random_device()(), kExtension);
  const absl::Cleanup remove_part = [&] { fs::remove(part, ignored); };
  std::fstream file(part, std::ios::binary | std::ios::in | std::ios::out | std::ios::trunc);
  ArchiveWriter archive(file);
  archive(uint64_t{0});
  if (!file || !write(archive) || !file.flush()) return;
  const std::optional<uint64_t> checksum = ChecksumOf(file);
  if (!checksum) return;
  archive(*checksum);
  file.close();
  if (file) fs::rename(part, PathOf(graph), ignored);
}

bool IndexFiles::MakeRoom(uint64_t bytes, const fs::path& replaced) const {
  if (bytes > most_bytes_) return false;
  std::error_code error;
  std::vector<std::tuple<fs::file_time_type, uint64_t, fs::path>> files;
  uint64_t total = bytes;
  for (fs::directory_iterator each(folder_, error); !error && each != fs::directory_iterator();
       each.increment(error)) {
    std::error_code gone;
    const uint64_t size = each->file_size(gone);
    if (gone || each->path().extension() != kExtension || each->path() == replaced) continue;
    files.emplace_back(each->last_write_time(gone), size, each->path());
    total += size;
  }
  std::ranges::sort(files);
  for (const auto& [used, size, path] : files) {
    if (total > most_bytes_ && fs::remove(path, error)) total -= size;
  }
  const fs::space_info space = fs::space(folder_, error);
  return !error && total <= most_bytes_ && space.available >= bytes + kLeastFreeBytes;
}

}  // namespace waypost
