// Files in a request's body, passed on to UploadGraph as they arrive.

#include <memory>
#include <string>

#include "absl/strings/numbers.h"
#include "common/printable.h"
#include "common/status_macros.h"
#include "server/rpc/transport/status.h"
#include "server/web/api_routes.h"
#include "server/web/json_body.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost {
namespace {

constexpr size_t kUploadChunkBytes = 256 << 10;

// Protobuf cannot carry text that is not UTF-8, and a form's file names may be any bytes.
std::string Sendable(const std::string& text) { return Printable(text, 1024); }

absl::Status ReadUploadHeader(const WebRequest& request, v1::UploadHeader& header) {
  header.set_name(Sendable(request.Parameter("name")));
  if (header.name().empty()) {
    return absl::InvalidArgumentError("the graph needs a name; add ?name=NAME to the address");
  }
  if (request.parameters.contains("expected_version")) {
    uint64_t version = 0;
    if (!absl::SimpleAtoi(request.Parameter("expected_version"), &version)) {
      return absl::InvalidArgumentError("expected_version is not a whole number");
    }
    header.set_expected_version(version);
  }
  return ParseJson(request.Parameter("file_options"), "file_options",
                   *header.mutable_file_options());
}

absl::StatusOr<WebReply> ForwardUpload(const Gateway& gateway, const WebRequest& request) {
  v1::UploadGraphRequest message;
  RETURN_IF_ERROR(ReadUploadHeader(request, *message.mutable_header()));
  ASSIGN_OR_RETURN(const std::shared_ptr<LocalCall> call,
                   gateway.Call(MethodNamed("GraphService.UploadGraph"), request.authorization));
  bool open = call->Write(message);

  v1::FileChunk& chunk = *message.mutable_chunk();
  const auto flush = [&] {
    if (open && chunk.ByteSizeLong() > 0) open = call->Write(message);
    chunk.Clear();
    return open;
  };
  bool named = false;
  const auto begin_file = [&](const std::string& name) {
    named = true;
    flush();
    chunk.set_file_name(name.empty() ? "the body" : Sendable(name));
    return open;
  };
  const auto take = [&](std::string_view bytes) {
    if (!named) begin_file(request.Parameter("file_name"));
    *chunk.mutable_data() += bytes;
    return chunk.data().size() < kUploadChunkBytes || flush();
  };
  // Dropping the call cancels it, so a body that is cut short stores nothing.
  RETURN_IF_ERROR(request.read_body({begin_file, take}));
  if (open && !named) return absl::InvalidArgumentError("the body is empty; send a graph's file");
  if (flush()) call->EndWrites();

  v1::GraphInfo info;
  if (!call->Await(info, request.caller_gone)) return call->status();
  WebReply reply{ToJson(info) + "\n", kJsonType};
  call->Await(info, request.caller_gone);
  return reply;
}

}  // namespace

WebRoute UploadRoute(const Gateway& gateway, const RpcOptions& options) {
  // A little over, so that the RPC's own refusal, which names its flag, comes first.
  return {"POST", std::string(kApiPath) + "upload", Need::kWrite,
          [&gateway](const WebRequest& request) { return ForwardUpload(gateway, request); },
          options.uploads.max_upload_bytes + 4 * kUploadChunkBytes};
}

}  // namespace waypost
