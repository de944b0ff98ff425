#include "server/web/api_routes.h"

#include <algorithm>
#include <memory>
#include <string>

#include "common/status_macros.h"
#include "server/web/json_body.h"
#include "server/web/refusal.h"

namespace waypost {
namespace {

// The RPCs that take one message and come to an end.
constexpr auto kPlainMethods = std::to_array<const char*>(
    {"GraphService.ListGraphs",    "GraphService.DescribeGraph", "GraphService.DescribeServer",
     "GraphService.DownloadGraph", "GraphService.EditGraph",     "GraphService.ForkGraph",
     "GraphService.RebaseGraph",   "GraphService.DeleteGraph",   "GraphService.BuildIndex",
     "PathService.FindPath",       "PathService.FindPaths",      "PathService.QuerySpace",
     "PathService.GetCostTree",    "PathService.GetCostTable",   "PathService.GetComponents",
     "PlanService.GetFlowField",   "PathService.Steer",          "PathService.FindRoute",
     "GraphService.PutPortal",     "GraphService.RemovePortal",  "GraphService.ListPortals"});

// A parsed body can take many times its size, and all of that before the RPC's own limits apply.
constexpr uint64_t kMaxJsonBytes = 4 << 20;

std::shared_ptr<google::protobuf::Message> NewMessage(const google::protobuf::Descriptor* type) {
  return std::shared_ptr<google::protobuf::Message>(
      google::protobuf::MessageFactory::generated_factory()->GetPrototype(type)->New());
}

absl::StatusOr<WebReply> Forward(const Gateway& gateway,
                                 const google::protobuf::MethodDescriptor& method,
                                 const WebRequest& request) {
  const auto question = NewMessage(method.input_type());
  RETURN_IF_ERROR(ReadJsonBody(request, *question));
  ASSIGN_OR_RETURN(const std::shared_ptr<LocalCall> call,
                   gateway.Call(method, request.authorization));
  if (call->Write(*question)) call->EndWrites();

  const auto answer = NewMessage(method.output_type());
  // Each of these streams has a first message, so a refusal still gets its HTTP status.
  if (!call->Await(*answer, request.caller_gone)) {
    return call->status().ok() ? absl::InternalError("the call had no reply") : call->status();
  }
  if (!method.server_streaming()) {
    WebReply reply{ToJson(*answer) + "\n", kJsonType};
    call->Await(*answer, request.caller_gone);
    return reply;
  }
  const auto line = [answer] { return ToJson(*answer, Defaults::kLeftOut) + "\n"; };
  return WebReply{line(), "application/x-ndjson", 200,
                  [call, answer, line, gone = request.caller_gone, over = false]() mutable {
                    if (over) return std::string();
                    over = !call->Await(*answer, gone);
                    if (!over) return line();
                    return call->status().ok() ? "" : ErrorLine(call->status());
                  }};
}

}  // namespace

std::vector<WebRoute> ApiRoutes(const Gateway& gateway, const RpcOptions& options) {
  std::vector<WebRoute> routes = {UploadRoute(gateway, options), PlansRoute(gateway, options)};
  for (const char* name : kPlainMethods) {
    const google::protobuf::MethodDescriptor& method = MethodNamed(name);
    // Any token gets this far; the RPC's own rule does the rest.
    routes.push_back({"POST", std::string(kApiPath) + method.name(), Need::kRead,
                      [&gateway, &method](const WebRequest& request) {
                        return Forward(gateway, method, request);
                      },
                      std::min(kMaxJsonBytes, options.max_message_bytes)});
  }
  return routes;
}

}  // namespace waypost
