#include "tests/fuzz/checks.h"

#include <google/protobuf/text_format.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "common/utf8.h"
#include "server/formats/graph_files.h"
#include "server/formats/messages/graph_proto.h"
#include "tests/support/public_data.h"

namespace waypost::fuzz {
namespace {

Verdict CheckRoundTrip(const Graph& graph) {
  const std::string bytes = Download(graph);
  const absl::StatusOr<Graph> again = ReadGraphFiles({{"download", bytes}}, {}, {});
  if (!again.ok()) return absl::InternalError("refused again: " + again.status().ToString());
  if (Download(*again) == bytes) return true;
  return absl::InternalError("a download uploads as another graph");
}

}  // namespace

UploadLimits SmallLimits() {
  UploadLimits limits;
  limits.graph.max_grid_cells = 16'384;
  limits.graph.max_nodes = 4096;
  limits.graph.max_edges = 32'768;
  limits.max_upload_bytes = 1 << 20;
  return limits;
}

std::string Download(const Graph& graph) {
  std::string bytes;
  ExportGraph(graph, [&bytes](const v1::Graph& part) { return part.AppendToString(&bytes); });
  return bytes;
}

bool IsUtf8(std::string_view text) {
  while (const size_t size = Utf8CharacterSize(text)) text.remove_prefix(size);
  return text.empty();
}

Verdict CheckRefusal(const absl::Status& status) {
  constexpr size_t kMaxMessageBytes = 2000;
  const std::string message(status.message());
  if ((absl::IsInvalidArgument(status) || absl::IsResourceExhausted(status)) && !message.empty() &&
      message.size() <= kMaxMessageBytes && IsUtf8(message) &&
      std::ranges::none_of(message, [](unsigned char c) { return c < ' '; })) {
    return false;
  }
  return absl::InternalError("an unfit refusal: " + absl::CHexEscape(status.ToString()));
}

std::string UploadInput(const std::vector<std::string>& files, char options) {
  return options + absl::StrJoin(files, kNextFile);
}

Target UploadTarget(std::string name, const std::vector<std::string>& options,
                    std::vector<std::string> seeds, void (*mend)(std::string& file)) {
  std::vector<v1::FileOptions> choices;
  for (const std::string& text : options) {
    if (!google::protobuf::TextFormat::ParseFromString(text, &choices.emplace_back())) std::abort();
  }
  const auto run = [choices, mend](std::string_view input) -> Verdict {
    if (input.empty()) return false;
    // Protobuf logs each string that is not UTF-8.
    const google::protobuf::LogSilencer silencer;
    std::vector<GraphFile> files;
    for (const absl::string_view bytes :
         absl::StrSplit(absl::string_view(input.data() + 1, input.size() - 1), kNextFile)) {
      const std::pair<std::string, std::string> parts =
          absl::StrSplit(bytes, absl::MaxSplits(kEndOfName, 1));
      files.push_back(parts.second.empty() ? GraphFile{"", parts.first}
                                           : GraphFile{parts.first, parts.second});
      if (mend != nullptr) mend(files.back().bytes);
    }
    const v1::FileOptions& chosen = choices[static_cast<unsigned char>(input[0]) % choices.size()];
    const absl::StatusOr<Graph> graph = ReadGraphFiles(std::move(files), chosen, SmallLimits());
    return graph.ok() ? CheckRoundTrip(*graph) : CheckRefusal(graph.status());
  };
  return {std::move(name), run, std::move(seeds)};
}

void AddPublicSeeds(const std::vector<std::string>& paths, std::vector<std::string>& seeds,
                    char options) {
  if (testing::PublicData().empty()) return;
  for (const std::string& path : paths) {
    seeds.push_back(UploadInput({testing::ReadFile(testing::PublicData() / path)}, options));
  }
}

}  // namespace waypost::fuzz
