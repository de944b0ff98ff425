#include "client/sdk/upload_files.h"

#include <cerrno>
#include <fstream>
#include <string>
#include <system_error>

#include "client/sdk/utf8.h"

namespace waypost::sdk {
namespace {

absl::Status FileError(int error, const std::filesystem::path& file) {
  return absl::ErrnoToStatus(error, file.string());
}

}  // namespace

absl::StatusOr<uint64_t> MeasureFiles(const std::vector<std::filesystem::path>& files) {
  uint64_t total = 0;
  bool known = true;
  for (const std::filesystem::path& file : files) {
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(file, error);
    if (error) return FileError(error.value(), file);
    if (std::filesystem::is_directory(status)) return FileError(EISDIR, file);
    total += std::filesystem::file_size(file, error);
    known = known && !error;
  }
  return known ? total : 0;
}

absl::Status SendFiles(const std::vector<std::filesystem::path>& files, UploadSink sink) {
  v1::UploadGraphRequest request;
  v1::FileChunk& chunk = *request.mutable_chunk();
  std::string& data = *chunk.mutable_data();
  for (const std::filesystem::path& file : files) {
    std::ifstream in(file, std::ios::binary);
    if (!in) return FileError(errno, file);
    chunk.set_file_name(ToValidUtf8(file.filename().string()));
    while (in) {
      data.resize(kMessageBytes);
      in.read(data.data(), kMessageBytes);
      if (in.bad()) return FileError(errno, file);
      data.resize(static_cast<size_t>(in.gcount()));
      // An empty file still sends its name, so that the server can say what is wrong with it.
      if (data.empty() && chunk.file_name().empty()) break;
      if (!sink(request, data.size())) return absl::OkStatus();
      chunk.clear_file_name();
    }
  }
  return absl::OkStatus();
}

}  // namespace waypost::sdk
