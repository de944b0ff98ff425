// Client's methods for backups.

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>

#include "client/sdk/connection.h"
#include "client/sdk/upload_sink.h"
#include "common/status_macros.h"
#include "waypost/client.h"

namespace waypost {
namespace {

// A file that takes its name only once it is whole and on the disk, so that a backup which fails
// never costs the one before.
class DraftFile {
 public:
  explicit DraftFile(const std::filesystem::path& name)
      : name_(name), draft_(name.string() + ".XXXXXX") {
    std::error_code unknown;
    if (exists(name, unknown) && !is_regular_file(name, unknown)) {
      status_ = absl::InvalidArgumentError(name.string() + " is not a plain file");
      return;
    }
    descriptor_ = mkostemp(draft_.data(), O_CLOEXEC);
    Check(descriptor_ >= 0);
  }
  ~DraftFile() {
    if (descriptor_ < 0) return;
    close(descriptor_);
    if (!published_) unlink(draft_.c_str());
  }
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;

  // The first failure.
  const absl::Status& status() const { return status_; }

  void Clear() { Check(ftruncate(descriptor_, 0) == 0 && lseek(descriptor_, 0, SEEK_SET) == 0); }

  bool Append(std::string_view bytes) {
    while (status_.ok() && !bytes.empty()) {
      const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
      Check(written >= 0 || errno == EINTR);
      if (written > 0) bytes.remove_prefix(static_cast<size_t>(written));
    }
    return status_.ok();
  }

  absl::Status Publish() {
    published_ = fsync(descriptor_) == 0 && std::rename(draft_.c_str(), name_.c_str()) == 0;
    Check(published_);
    return status_;
  }

 private:
  void Check(bool worked) {
    if (!worked) status_.Update(absl::ErrnoToStatus(errno, name_.string()));
  }

  const std::filesystem::path name_;
  std::string draft_;
  int descriptor_ = -1;
  bool published_ = false;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<v1::BackUpGraphsResponse> Client::BackUp(const std::filesystem::path& file,
                                                        const DownloadOptions& options) {
  DraftFile draft(file);
  RETURN_IF_ERROR(draft.status());
  v1::BackUpGraphsResponse last;
  const absl::Status read = connection_->Read(options.timeout, [&](grpc::ClientContext& context) {
    draft.Clear();
    const auto reader = connection_->graphs().BackUpGraphs(&context, {});
    uint64_t bytes = 0;
    for (v1::BackUpGraphsResponse part; reader->Read(&part); last.Swap(&part)) {
      if (!draft.Append(part.data())) context.TryCancel();
      if (options.progress) options.progress(bytes += part.data().size(), 0);
    }
    const grpc::Status end = reader->Finish();
    // To ask again would not mend the file.
    return draft.status().ok() ? end : grpc::Status::OK;
  });
  RETURN_IF_ERROR(draft.status());
  RETURN_IF_ERROR(read);
  RETURN_IF_ERROR(draft.Publish());
  last.clear_data();
  return last;
}

absl::StatusOr<v1::RestoreGraphsResponse> Client::Restore(const std::filesystem::path& file,
                                                          const RestoreOptions& options) {
  std::ifstream in(file, std::ios::binary);
  if (!in) return absl::ErrnoToStatus(errno, file.string());
  v1::RestoreGraphsRequest part;
  part.set_replace(options.replace);
  v1::RestoreGraphsResponse response;
  absl::Status read;
  const absl::Status sent = connection_->Write(options.timeout, [&](grpc::ClientContext& context) {
    const auto writer = connection_->graphs().RestoreGraphs(&context, &response);
    std::string& data = *part.mutable_data();
    for (uint64_t bytes = 0; in;) {
      data.resize(sdk::kMessageBytes);
      in.read(data.data(), static_cast<std::streamsize>(data.size()));
      if (in.bad()) read = absl::ErrnoToStatus(errno, file.string());
      data.resize(static_cast<size_t>(in.gcount()));
      if (!writer->Write(part)) break;
      if (options.progress) options.progress(bytes += data.size(), 0);
    }
    // The server refuses a backup that is cut short.
    writer->WritesDone();
    return writer->Finish();
  });
  RETURN_IF_ERROR(read);
  RETURN_IF_ERROR(sent);
  return response;
}

}  // namespace waypost
