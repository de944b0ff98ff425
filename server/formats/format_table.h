// The formats that the server reads, and how each is told from its content.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

struct FileKind {
  const char* name = nullptr;  // Completes "the file is ...".
  bool (*recognize)(std::string_view content) = nullptr;
};

enum class Content {
  kText,
  kSigned,  // Binary, and told by a signature that may pass for text.
  kBinary,
};

// The fields of FileOptions, as bits for those that apply together.
enum OptionGroup : uint32_t {
  kGridOptions = 1,
  kCsvOptions = 2,
  kTiledOptions = 4,
  kMaskOptions = 8,
  kMmoOptions = 16,
  kLevelOptions = 32,
  kMeshOptions = 64,
  kDetourOptions = 128,
};

// The groups that apply to one kind of graph, whichever format holds it.
inline constexpr uint32_t kOptionsOfKinds = kGridOptions | kMeshOptions;
inline uint32_t OptionsOf(const Grid& /*graph*/) { return kGridOptions; }
inline uint32_t OptionsOf(const WaypointGraph& /*graph*/) { return 0; }
inline uint32_t OptionsOf(const Navmesh& /*graph*/) { return kMeshOptions; }

struct Format {
  FileKind file;
  FileKind companion = {};  // An optional second file.
  absl::StatusOr<Graph> (*read)(const Upload& upload) = nullptr;
  // Null unless its files can update a navmesh, which has a tile source.
  absl::StatusOr<GraphUpdate> (*read_update)(const Upload& upload,
                                             const Navmesh& navmesh) = nullptr;
  Content content = Content::kText;
  uint32_t options = 0;     // The OptionGroup bits that apply.
  bool has_labels = false;  // Whether free text reaches the graph, so that its code page matters.
  // Null unless it takes several companions. It then completes the name of the file.
  const char* many_companions = nullptr;
  bool takes_assets = false;  // Whether buffers and images may come with it.
  bool takes_second = false;  // Whether a second file like the first counts as a companion.
};

struct Recognized {
  const Format* format = nullptr;
  bool is_companion = false;

  const char* name() const { return is_companion ? format->companion.name : format->file.name; }
};

// `content` is inflated. Looks only among the formats of one sort.
std::optional<Recognized> FindFormat(std::string_view content, Content sort);

// `content` is inflated and, if it is text, decoded. The error says what the file seems to be and
// what is accepted.
absl::StatusOr<Recognized> Recognize(std::string_view content, bool is_text);

// Ends a message about a wrong choice of files.
std::string DescribeAcceptedFiles();

}  // namespace waypost::formats
