#include "server/api/copy_proto.h"

#include <algorithm>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/store/records.h"

namespace waypost {
namespace {

// Two of these are well within the 4 MiB that clients accept by default.
constexpr size_t kCopyPartBytes = size_t{1} << 20;

std::string TakePart(std::string_view& bytes) {
  std::string part(bytes.substr(0, kCopyPartBytes));
  bytes.remove_prefix(part.size());
  return part;
}

}  // namespace

v1::PullGraphRequest ToProto(const PullRequest& request) {
  v1::PullGraphRequest out;
  out.set_name(request.name);
  out.set_format(store::kFormatVersion);
  out.set_copy_id(request.copy_id);
  out.mutable_base_ids()->Add(request.base_ids.begin(), request.base_ids.end());
  return out;
}

absl::StatusOr<PullRequest> FromProto(const v1::PullGraphRequest& request) {
  if (request.format() < store::kFormatVersion) {
    return absl::FailedPreconditionError(
        absl::StrCat("the mirror reads store format ", request.format(), " but this server writes ",
                     store::kFormatVersion, "; upgrade the mirror's library"));
  }
  return PullRequest{
      request.name(), request.copy_id(), {request.base_ids().begin(), request.base_ids().end()}};
}

absl::Status SendCopy(const GraphCopy& copy,
                      absl::FunctionRef<absl::Status(const v1::PullGraphResponse&)> send) {
  v1::PullGraphResponse message;
  message.set_version(copy.version);
  message.set_history(copy.history);
  message.set_step(copy.step);
  message.set_copy_id(copy.copy_id);
  message.set_base_id(copy.base_id);
  message.set_continues(copy.continues);
  message.set_root(copy.root);
  message.set_parent(copy.parent);
  message.set_parent_version(copy.parent_version);
  message.set_expires(copy.expires);
  std::string_view image = copy.image;
  std::string_view difference = copy.difference;
  do {
    message.set_image(TakePart(image));
    message.set_difference(TakePart(difference));
    RETURN_IF_ERROR(send(message));
    message.Clear();
  } while (!image.empty() || !difference.empty());
  return absl::OkStatus();
}

void AddToCopy(const v1::PullGraphResponse& message, GraphCopy& copy) {
  copy.image += message.image();
  copy.difference += message.difference();
  // Only the first message has the other fields.
  if (message.version() == 0) return;
  copy.version = message.version();
  copy.history = message.history();
  copy.step = message.step();
  copy.copy_id = message.copy_id();
  copy.base_id = message.base_id();
  copy.continues = message.continues();
  copy.root = message.root();
  copy.parent = message.parent();
  copy.parent_version = message.parent_version();
  copy.expires = message.expires();
}

}  // namespace waypost
