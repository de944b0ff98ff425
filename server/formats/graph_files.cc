#include "server/formats/graph_files.h"

#include <utility>
#include <variant>

#include "server/formats/encoding.h"
#include "server/formats/format_table.h"
#include "server/formats/graph_proto.h"
#include "server/formats/gzip.h"
#include "server/formats/upload.h"
#include "server/nav/status_macros.h"

namespace waypost {
namespace formats {
namespace {

absl::Status TooLarge(const char* what, uint64_t limit) {
  return absl::ResourceExhaustedError(
      absl::StrCat(what, " passes the server's limit of ", limit,
                   " bytes; send less or raise its --max-upload-bytes"));
}

absl::Status InflateAll(std::vector<GraphFile>& files, uint64_t max_bytes) {
  uint64_t sent = 0;
  uint64_t plain = 0;
  for (const GraphFile& file : files) {
    sent += file.bytes.size();
    if (!IsGzip(file.bytes)) plain += file.bytes.size();
  }
  if (sent > max_bytes) return TooLarge("the upload", max_bytes);
  for (GraphFile& file : files) {
    if (!IsGzip(file.bytes)) continue;
    absl::StatusOr<std::string> inflated = Gunzip(file.bytes, max_bytes - plain);
    if (absl::IsResourceExhausted(inflated.status())) {
      inflated = TooLarge("once inflated, the upload", max_bytes);
    }
    ASSIGN_OR_RETURN(file.bytes, InFile(file, std::move(inflated)));
    plain += file.bytes.size();
  }
  return absl::OkStatus();
}

absl::StatusOr<Recognized> DecodeAndRecognize(std::string& bytes) {
  if (!IsText(bytes)) return Recognize(bytes, /*is_text=*/false);
  ASSIGN_OR_RETURN(const Decoded decoded, DecodeText(bytes));
  ASSIGN_OR_RETURN(const Recognized kind, Recognize(bytes, /*is_text=*/true));
  if (decoded.doubtful_line && kind.format->has_labels) {
    return Invalid("line ", *decoded.doubtful_line,
                   " has text in an unknown code page, or in several; save the file as UTF-8");
  }
  return kind;
}

// The files of an upload, by their role in its format.
struct FileSet {
  const Format* format = nullptr;
  const GraphFile* file = nullptr;
  const GraphFile* companion = nullptr;
};

absl::StatusOr<FileSet> DecodeAndSort(std::vector<GraphFile>& files) {
  FileSet set;
  std::string seen;
  for (GraphFile& file : files) {
    ASSIGN_OR_RETURN(const Recognized kind, InFile(file, DecodeAndRecognize(file.bytes)));
    absl::StrAppend(&seen, seen.empty() ? "" : " and ", file.name, " is ", kind.name());

    const GraphFile*& role = kind.is_companion ? set.companion : set.file;
    if (role != nullptr || (set.format != nullptr && set.format != kind.format)) {
      return Invalid(seen, ", which do not make one graph; ", DescribeAcceptedFiles());
    }
    role = &file;
    set.format = kind.format;
  }
  if (set.format == nullptr) return Invalid("the upload has no files; ", DescribeAcceptedFiles());
  if (set.file == nullptr) {
    return Invalid(seen, ", which is only part of a graph; upload it together with ",
                   set.format->file.name);
  }
  return set;
}

// Tries the options on one cell, so that a fault in them is not laid on a file.
absl::Status CheckGridOptions(const v1::FileOptions& options) {
  v1::Grid grid;
  grid.set_width(1);
  grid.set_height(1);
  ApplyGridOptions(options, grid);
  ASSIGN_OR_RETURN(const GridSettings settings, FromProto(grid));
  return GridBuilder::Create(settings).status();
}

// Null if none is set.
const char* FirstGridOption(const v1::FileOptions& options) {
  if (options.connectivity() != v1::CONNECTIVITY_UNSPECIFIED) return "connectivity";
  if (options.corner_rule() != v1::CORNER_RULE_UNSPECIFIED) return "corner_rule";
  if (options.has_cell_size()) return "cell_size";
  return options.has_origin() ? "origin" : nullptr;
}

absl::StatusOr<Graph> Read(const FileSet& set, const v1::FileOptions& options,
                           const GraphLimits& limits) {
  if (options.two_way() && !set.format->takes_two_way) {
    return Invalid("file_options: two_way is for CSV but ", set.file->name, " is ",
                   set.format->file.name, "; leave it out");
  }
  absl::StatusOr<Graph> graph = set.format->read({*set.file, set.companion, options, limits});
  const char* option = FirstGridOption(options);
  if (option != nullptr && graph.ok() && !std::holds_alternative<Grid>(*graph)) {
    return Invalid("file_options: ", option, " is for grids but ", set.file->name,
                   " does not hold one; leave it out");
  }
  return graph;
}

}  // namespace
}  // namespace formats

absl::StatusOr<Graph> ReadGraphFiles(std::vector<GraphFile> files, const v1::FileOptions& options,
                                     const UploadLimits& limits) {
  constexpr size_t kMaxNameBytes = 120;
  for (size_t i = 0; i < files.size(); ++i) {
    std::string& name = files[i].name;
    name = name.empty() ? absl::StrCat("file ", i + 1) : formats::Printable(name, kMaxNameBytes);
  }
  RETURN_IF_ERROR(formats::Prefixed(formats::CheckGridOptions(options), "file_options: "));
  RETURN_IF_ERROR(formats::InflateAll(files, limits.max_upload_bytes));
  ASSIGN_OR_RETURN(const formats::FileSet set, formats::DecodeAndSort(files));
  return formats::Read(set, options, limits.graph);
}

}  // namespace waypost
