#include "client/cli/options/edit_readers.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/options/query_options.h"

namespace waypost::cli {
namespace {

absl::Status ReadOption(const EditOption& row, std::string_view text, const EditSink& sink) {
  const std::string value(text);
  TypedEdit edit = {.words = row.name + " " + value, .plain = row.read(text)};
  std::string expected = row.expected;
  if (row.read_on_mesh) {
    const auto refusal = [&](const std::string& form) {
      return absl::StrCat(row.name, " needs ", form, ", not \"", value, "\"");
    };
    edit.y_up = row.read_on_mesh(text, v1::UP_AXIS_Y);
    edit.z_up = row.read_on_mesh(text, v1::UP_AXIS_Z);
    edit.plain_refusal = refusal(row.expected);
    edit.mesh_refusal = refusal(row.expected_on_mesh);
    expected += "; on a navmesh, " + row.expected_on_mesh;
  }
  if (!edit.plain && !edit.z_up) return absl::InvalidArgumentError(expected);
  sink(std::move(edit));
  return absl::OkStatus();
}

}  // namespace

std::optional<uint32_t> ToArea(std::string_view text) {
  const std::optional<uint64_t> area = ToCount(text);
  if (!area || *area > kLastArea) return std::nullopt;
  return static_cast<uint32_t>(*area);
}

std::optional<uint32_t> ToAbilities(std::string_view text) {
  uint32_t mask = 0;
  if (!Abilities([&mask](uint32_t bit) { mask |= bit; })(text).ok()) return std::nullopt;
  return mask;
}

std::optional<std::string> ToName(std::string_view text) {
  return text.empty() ? std::nullopt : std::optional<std::string>(text);
}

EditReader Either(EditReader first, EditReader second) {
  return [first = std::move(first), second = std::move(second)](std::string_view text) {
    MaybeEdit edit = first(text);
    return edit ? edit : second(text);
  };
}

std::vector<Option> ToOptions(const std::vector<EditOption>& table, const EditSink& sink) {
  std::vector<Option> options;
  for (const EditOption& row : table) {
    const auto parse = [row, sink](std::string_view text) { return ReadOption(row, text, sink); };
    options.push_back(
        {.name = row.name, .value = row.value, .help = row.help, .parse = parse, .repeats = true});
  }
  return options;
}

absl::StatusOr<v1::Edit> TypedEdit::For(const v1::GraphInfo& graph) const {
  const bool on_mesh = DependsOnGraph() && graph.kind() == v1::GRAPH_KIND_NAVMESH;
  const MaybeEdit& mesh_edit = graph.up_axis() == v1::UP_AXIS_Y ? y_up : z_up;
  if (const MaybeEdit& edit = on_mesh ? mesh_edit : plain) return *edit;
  return absl::InvalidArgumentError(on_mesh ? mesh_refusal : plain_refusal);
}

}  // namespace waypost::cli
