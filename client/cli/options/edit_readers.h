#pragma once

// Turns a table of readers into the options of `edit`.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/cli/options/edit_options.h"
#include "client/cli/options/values.h"

namespace waypost::cli {

using MaybeEdit = std::optional<v1::Edit>;
using EditReader = std::function<MaybeEdit(std::string_view)>;
// The same for a navmesh with a given axis for height.
using MeshEditReader = std::function<MaybeEdit(std::string_view, v1::UpAxis)>;

std::optional<uint32_t> ToArea(std::string_view text);
std::optional<uint32_t> ToAbilities(std::string_view text);
std::optional<std::string> ToName(std::string_view text);

// Reads a whole value with `read`, and gives the result to `make`.
template <typename Read, typename Make>
EditReader From(Read read, Make make) {
  return [=](std::string_view text) -> MaybeEdit {
    const auto value = read(text);
    if (!value) return std::nullopt;
    return make(*value);
  };
}

// The same for LEFT=RIGHT.
template <typename ReadLeft, typename ReadRight, typename Make>
EditReader From(ReadLeft read_left, ReadRight read_right, Make make) {
  return [=](std::string_view text) -> MaybeEdit {
    const auto [left_text, right_text] = SplitAtEquals(text);
    const auto left = read_left(left_text);
    const auto right = read_right(right_text);
    if (!left || !right) return std::nullopt;
    return make(*left, *right);
  };
}

EditReader Either(EditReader first, EditReader second);

struct EditOption {
  std::string name;
  std::string value;
  std::string help;
  std::string expected;
  EditReader read;
  // Only where the value is read differently on a navmesh.
  std::string expected_on_mesh = {};
  MeshEditReader read_on_mesh = {};
};

std::vector<Option> ToOptions(const std::vector<EditOption>& table, const EditSink& sink);

}  // namespace waypost::cli
