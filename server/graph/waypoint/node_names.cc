#include "server/graph/waypoint/node_names.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "common/node_name.h"
#include "common/utf8.h"

namespace waypost {
namespace {

constexpr size_t kMaxNodeNameBytes = 256;

bool IsFitForNode(std::string_view name) {
  if (name.empty() || name.size() > kMaxNodeNameBytes) return false;
  if (std::ranges::any_of(name, absl::ascii_iscntrl)) return false;
  while (const size_t size = Utf8CharacterSize(name)) name.remove_prefix(size);
  return name.empty();
}

}  // namespace

absl::StatusOr<uint64_t> NodeNames::Add(std::string_view name) {
  if (!IsFitForNode(name)) {
    return absl::InvalidArgumentError(absl::StrCat("a node's name must have 1 to ",
                                                   kMaxNodeNameBytes,
                                                   " bytes of UTF-8 and no control character"));
  }
  const uint64_t id = IdOfNodeName(name);
  const auto [entry, is_new] = names_.try_emplace(id, name);
  if (is_new) text_bytes_ += name.size();
  if (entry->second == name) return id;
  return absl::InvalidArgumentError(absl::StrCat("the names ", Describe(id), " and \"",
                                                 std::string(name),
                                                 "\" have the same id; change one of them"));
}

const std::string& NodeNames::Of(uint64_t id) const {
  static const std::string kNone;
  const auto found = names_.find(id);
  return found == names_.end() ? kNone : found->second;
}

std::string NodeNames::Describe(uint64_t id) const {
  return Of(id).empty() ? absl::StrCat(id) : absl::StrCat("\"", Of(id), "\"");
}

}  // namespace waypost
