#include "client/cli/input/edit_file.h"

#include <google/protobuf/util/json_util.h>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/cli/input/text_lines.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::cli {

absl::StatusOr<std::vector<v1::Edit>> ParseEditFile(const std::string& name,
                                                    std::string_view bytes) {
  const auto invalid = [&name](const std::string& cause) {
    return absl::InvalidArgumentError(absl::StrCat(name, ": ", cause));
  };
  const absl::StatusOr<std::string> text = ReadUnicode(bytes);
  if (!text.ok()) return invalid(std::string(text.status().message()));
  std::string json(absl::StripAsciiWhitespace(*text));
  if (json.starts_with('[')) json = "{\"edits\":" + json + "}";
  if (!json.starts_with('{')) return invalid(R"(expected JSON such as [{"shut_door": "gate"}])");

  v1::EditGraphRequest request;
  const auto parsed = google::protobuf::util::JsonStringToMessage(json, &request);
  if (!parsed.ok()) return invalid(std::string(parsed.message()));
  std::vector<v1::Edit> edits(request.edits().begin(), request.edits().end());
  request.clear_edits();
  if (request.ByteSizeLong() > 0) {
    return invalid("only \"edits\" is read; give the name, version and key on the command line");
  }
  if (edits.empty()) return invalid("it holds no edits");
  return edits;
}

}  // namespace waypost::cli
