#include "server/api/upload.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "common/printable.h"
#include "common/status_macros.h"
#include "server/api/query_proto.h"
#include "server/api/report_proto.h"
#include "server/base/memory_limit.h"
#include "server/engine/engine.h"

namespace waypost {
namespace {

// These bound the memory that empty files and their names can take. A continent of MMO tiles
// is 4,097 files.
constexpr size_t kMaxFiles = 8192;
constexpr size_t kMaxFileNameBytes = 200;

absl::Status HeaderMissing() {
  return absl::InvalidArgumentError("an upload must start with a header");
}

absl::Status PartsAndChunksMixed() {
  return absl::InvalidArgumentError("an upload holds either parts or file chunks, not both");
}

}  // namespace

absl::Status Upload::Add(const v1::UploadGraphRequest& message) {
  const BulkWork bulk;
  if (message.has_header()) return AddHeader(message.header());
  if (header_.name().empty()) return HeaderMissing();
  if (message.has_part()) return AddPart(message.part());
  if (message.has_chunk()) return AddChunk(message.chunk());
  return absl::InvalidArgumentError("each message after the header needs a part or a chunk");
}

absl::StatusOr<v1::GraphInfo> Upload::Install(Engine& engine, const BakeProgress& progress,
                                              absl::FunctionRef<absl::Status()> still_wanted,
                                              std::string_view prefix) {
  GraphInfo info;
  if (header_.has_update()) {
    ASSIGN_OR_RETURN(const GraphInfo old, engine.Describe(header_.name()));
    ASSIGN_OR_RETURN(const GraphUpdate update, FinishUpdate(*old.graph, progress));
    RETURN_IF_ERROR(still_wanted());
    ASSIGN_OR_RETURN(info, engine.Update(header_.name(), update, ExpectedVersion(header_)));
  } else {
    ASSIGN_OR_RETURN(Graph graph, Finish(progress));
    RETURN_IF_ERROR(still_wanted());
    ASSIGN_OR_RETURN(info, engine.Put(header_.name(), std::move(graph), ExpectedVersion(header_)));
  }
  v1::GraphInfo reply;
  ToProto(info, prefix, &reply);
  for (const std::string& warning : warnings_) reply.add_warnings(warning);
  return reply;
}

absl::StatusOr<Graph> Upload::Finish(const BakeProgress& progress) {
  const BulkWork bulk;
  if (header_.name().empty()) return HeaderMissing();
  if (assembler_) return std::move(*assembler_).Finish(&warnings_);
  if (files_.empty()) {
    return absl::InvalidArgumentError("the upload is empty; send parts or chunks after the header");
  }
  return ReadGraphFiles(std::move(files_), header_.file_options(), limits_, progress, &warnings_);
}

absl::StatusOr<GraphUpdate> Upload::FinishUpdate(const Graph& graph, const BakeProgress& progress) {
  const BulkWork bulk;
  return ReadUpdateFiles(std::move(files_), header_.file_options(), header_.update(), graph,
                         limits_, progress);
}

absl::Status Upload::AddHeader(const v1::UploadHeader& header) {
  if (!header_.name().empty()) {
    return absl::InvalidArgumentError("only the first message of an upload may be a header");
  }
  RETURN_IF_ERROR(CheckGraphName(header.name()));
  header_ = header;
  return absl::OkStatus();
}

absl::Status Upload::AddPart(const v1::Graph& part) {
  if (!files_.empty()) return PartsAndChunksMixed();
  if (header_.has_update())
    return absl::InvalidArgumentError("an update takes files, and not parts");
  if (header_.file_options().ByteSizeLong() > 0) {
    return absl::InvalidArgumentError(
        "header.file_options applies only to files; put the settings in the first part");
  }
  RETURN_IF_ERROR(CountBytes(part.ByteSizeLong()));
  if (!assembler_) assembler_.emplace(limits_.graph);
  return assembler_->Add(part);
}

absl::Status Upload::AddChunk(const v1::FileChunk& chunk) {
  if (assembler_) return PartsAndChunksMixed();
  RETURN_IF_ERROR(CountBytes(chunk.data().size()));
  if (!chunk.file_name().empty()) {
    if (files_.size() == kMaxFiles) {
      return absl::ResourceExhaustedError(
          absl::StrCat("an upload may hold at most ", kMaxFiles, " files"));
    }
    files_.emplace_back().name = Printable(chunk.file_name(), kMaxFileNameBytes);
  } else if (files_.empty()) {
    return absl::InvalidArgumentError("chunk.file_name must be set on a file's first chunk");
  }
  files_.back().bytes += chunk.data();
  return absl::OkStatus();
}

absl::Status Upload::CountBytes(uint64_t bytes) {
  bytes_ += bytes;
  if (bytes_ <= limits_.max_upload_bytes) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the upload passes the server's limit of ", limits_.max_upload_bytes,
                   " bytes; send less or raise its --max-upload-bytes"));
}

}  // namespace waypost
