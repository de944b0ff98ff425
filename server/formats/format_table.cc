#include "server/formats/format_table.h"

#include <array>

#include "server/formats/api_binary.h"
#include "server/formats/api_json.h"
#include "server/formats/csv.h"
#include "server/formats/dimacs.h"
#include "server/formats/moving_ai.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

// The first match wins. CSV has the loosest test, so it is the last of the text formats.
constexpr std::array kFormats{
    Format{.file = {"a Moving AI .map", IsMovingAiMap}, .read = ReadMovingAiMap},
    Format{.file = {"a DIMACS .gr", IsDimacsArcs},
           .companion = {"a DIMACS .co", IsDimacsCoordinates},
           .read = ReadDimacs},
    Format{.file = {"a JSON waypost.v1.Graph", IsApiJson}, .read = ReadApiJson, .has_labels = true},
    Format{.file = {"a binary waypost.v1.Graph", IsApiBinary},
           .read = ReadApiBinary,
           .is_text = false},
    Format{.file = {"a CSV of edges (header from,to)", IsEdgeCsv},
           .companion = {"a CSV of nodes (header id,x,y)", IsNodeCsv},
           .read = ReadCsv,
           .takes_two_way = true},
};

// Files that are often sent by mistake.
struct Stranger {
  std::string_view signature;
  const char* name;
  size_t offset = 0;
};

constexpr std::array kStrangers{
    Stranger{"version 1", "a scenario of queries, not a graph"},
    Stranger{"version https://git-lfs", "a Git LFS pointer, not the file that it stands for"},
    Stranger{"<", "XML or HTML"},
    Stranger{"\x89PNG", "a PNG image"},
    Stranger{"\xFF\xD8\xFF", "a JPEG image"},
    Stranger{"PK\x03\x04",
             "a zip archive or a spreadsheet, which must be unpacked or saved as CSV"},
    Stranger{"ustar", "a tar archive, which must be unpacked", 257},
    Stranger{"\x1F\x8B", "gzipped twice"},
    Stranger{"BZh", "compressed with bzip2"},
    Stranger{"\3757zXZ", "compressed with xz"},
    Stranger{"\x28\xB5\x2F\xFD", "compressed with zstd"},
};

std::string DescribeStranger(std::string_view content, bool is_text) {
  for (const auto& [signature, name, offset] : kStrangers) {
    if (offset <= content.size() && content.substr(offset).starts_with(signature)) return name;
  }
  if (!is_text) return "binary data of no known format";
  LineReader lines(content);
  if (!lines.Next()) return "empty";
  return absl::StrCat("text of no known format, starting ", Quote(lines.line()));
}

}  // namespace

absl::StatusOr<Recognized> Recognize(std::string_view content, bool is_text) {
  for (const Format& format : kFormats) {
    if (format.is_text != is_text) continue;
    if (format.file.recognize(content)) return Recognized{&format, false};
    if (format.companion.recognize != nullptr && format.companion.recognize(content)) {
      return Recognized{&format, true};
    }
  }
  return Invalid("the file is ", DescribeStranger(content, is_text), "; ", DescribeAcceptedFiles());
}

std::string DescribeAcceptedFiles() {
  std::string accepted = "upload one of these, plain or gzipped: ";
  for (const Format& format : kFormats) {
    absl::StrAppend(&accepted, &format == kFormats.data() ? "" : "; ", format.file.name);
    if (format.companion.name != nullptr) {
      absl::StrAppend(&accepted, ", alone or with ", format.companion.name);
    }
  }
  return accepted;
}

}  // namespace waypost::formats
