#include "server/api/status_proto.h"

#include "common/printable.h"

namespace waypost {

std::string MessageOf(const absl::Status& status) {
  // Escapes make this up to four times as long, and clients refuse metadata over 8 KiB.
  constexpr size_t kMaxMessageBytes = 1024;
  return Printable(std::string(status.message()), kMaxMessageBytes);
}

void ToProto(const absl::Status& status, v1::Error* out) {
  out->set_code(static_cast<int32_t>(status.code()));
  out->set_message(MessageOf(status));
}

}  // namespace waypost
