// The C interface's calls that take the API's messages.

#include <algorithm>
#include <chrono>
#include <climits>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "common/printable.h"
#include "common/status_macros.h"
#include "google/protobuf/util/json_util.h"
#include "library/c/boundary.h"
#include "server/api/query_proto.h"

namespace waypost::library {
namespace {

using google::protobuf::Message;
using MessagePtr = std::unique_ptr<Message>;
using RequestReader = absl::FunctionRef<absl::Status(Message&)>;
using MessageCall = std::function<absl::StatusOr<MessagePtr>(Mirror&, RequestReader)>;

// `call` takes a mirror and a Request, and gives a reply or an error.
template <typename Request, typename Call>
MessageCall Taking(Call call) {
  return [call](Mirror& mirror, RequestReader read) -> absl::StatusOr<MessagePtr> {
    Request request;
    RETURN_IF_ERROR(read(request));
    ASSIGN_OR_RETURN(auto reply, std::invoke(call, mirror, request));
    return std::make_unique<decltype(reply)>(std::move(reply));
  };
}

template <typename Reply>
absl::StatusOr<Reply> EmptyOr(const absl::Status& status) {
  RETURN_IF_ERROR(status);
  return Reply();
}

absl::StatusOr<v1::ListGraphsResponse> ListAll(Mirror& mirror,
                                               const v1::ListGraphsRequest& request) {
  ASSIGN_OR_RETURN(const std::vector<v1::GraphInfo> graphs, mirror.ListGraphs(request.prefix()));
  v1::ListGraphsResponse reply;
  reply.mutable_graphs()->Add(graphs.begin(), graphs.end());
  return reply;
}

std::map<std::string, MessageCall> MakeCalls() {
  return {
      {"FindPath", Taking<v1::PathQuery>(&Mirror::FindPath)},
      {"FindPaths", Taking<v1::PathBatch>(&Mirror::FindPaths)},
      {"QuerySpace", Taking<v1::SpatialQuery>(&Mirror::QuerySpace)},
      {"Steer", Taking<v1::SteerQuery>(&Mirror::Steer)},
      {"FindRoute", Taking<v1::RouteQuery>(&Mirror::FindRoute)},
      {"GetCostTable", Taking<v1::CostTableQuery>(&Mirror::GetCostTable)},
      {"BuildIndex", Taking<v1::BuildIndexRequest>(&Mirror::BuildIndex)},
      {"ListGraphs", Taking<v1::ListGraphsRequest>(ListAll)},
      {"DescribeGraph", Taking<v1::DescribeGraphRequest>([](Mirror& mirror, const auto& request) {
         return mirror.DescribeGraph(request.name());
       })},
      {"EditGraph", Taking<v1::EditGraphRequest>([](Mirror& mirror, const auto& request) {
         return mirror.Edit(request.name(), {request.edits().begin(), request.edits().end()},
                            {ExpectedVersion(request), request.idempotency_key()});
       })},
      {"ForkGraph", Taking<v1::ForkGraphRequest>([](Mirror& mirror, const auto& request) {
         return mirror.Fork(request.name(), request.instance(),
                            {ExpectedVersion(request),
                             std::chrono::duration<double>(request.expire_after_idle_seconds())});
       })},
      {"DeleteGraph", Taking<v1::DeleteGraphRequest>([](Mirror& mirror, const auto& request) {
         return EmptyOr<v1::DeleteGraphResponse>(
             mirror.DeleteGraph(request.name(), ExpectedVersion(request)));
       })},
      {"PutPortal", Taking<v1::PutPortalRequest>([](Mirror& mirror, const auto& request) {
         return EmptyOr<v1::PortalChange>(mirror.PutPortal(request.portal()));
       })},
      {"RemovePortal", Taking<v1::RemovePortalRequest>([](Mirror& mirror, const auto& request) {
         return EmptyOr<v1::PortalChange>(mirror.RemovePortal(request.name()));
       })}};
}

absl::StatusOr<MessagePtr> CallNamed(waypost_mirror& mirror, const char* method,
                                     RequestReader read) {
  // It is never destroyed, since a thread may call while the process ends.
  static const auto& calls = *new std::map<std::string, MessageCall>(MakeCalls());
  const auto found = calls.find(method);
  if (found != calls.end()) return found->second(*mirror.shared, read);
  const auto name_of = [](std::string* out, const auto& call) { *out += call.first; };
  return absl::UnimplementedError(absl::StrCat("there is no method \"", Printable(method, 64),
                                               "\"; a mirror has ",
                                               absl::StrJoin(calls, ", ", name_of)));
}

// With a 0 after the bytes.
char* CopyForCaller(const std::string& bytes) {
  auto* copy = new char[bytes.size() + 1];
  std::copy_n(bytes.c_str(), bytes.size() + 1, copy);
  return copy;
}

}  // namespace
}  // namespace waypost::library

int waypost_call(waypost_mirror* mirror, const char* method, const void* request,
                 size_t request_size, void** reply, size_t* reply_size) {
  namespace library = waypost::library;
  return library::Guarded([&]() -> absl::Status {
    RETURN_IF_ERROR(library::CheckGiven(mirror, method, reply, reply_size));
    *reply = nullptr;
    *reply_size = 0;
    if (request_size > 0) RETURN_IF_ERROR(library::CheckGiven(request));
    const auto read = [&](library::Message& message) {
      if (request_size <= INT_MAX &&
          message.ParseFromArray(request, static_cast<int>(request_size)))
        return absl::OkStatus();
      return absl::InvalidArgumentError("the request is not a valid " + message.GetTypeName());
    };
    ASSIGN_OR_RETURN(const library::MessagePtr message, library::CallNamed(*mirror, method, read));
    const std::string bytes = message->SerializeAsString();
    *reply = library::CopyForCaller(bytes);
    *reply_size = bytes.size();
    return absl::OkStatus();
  });
}

int waypost_call_json(waypost_mirror* mirror, const char* method, const char* request,
                      char** reply) {
  namespace library = waypost::library;
  return library::Guarded([&]() -> absl::Status {
    RETURN_IF_ERROR(library::CheckGiven(mirror, method, reply));
    *reply = nullptr;
    const auto read = [&](library::Message& message) {
      return library::ReadJson("the request", request, message);
    };
    ASSIGN_OR_RETURN(const library::MessagePtr message, library::CallNamed(*mirror, method, read));
    google::protobuf::util::JsonPrintOptions options;
    options.always_print_primitive_fields = true;
    options.preserve_proto_field_names = true;
    std::string json;
    if (!google::protobuf::util::MessageToJsonString(*message, &json, options).ok()) {
      return absl::InternalError("the reply cannot be written as JSON");
    }
    *reply = library::CopyForCaller(json);
    return absl::OkStatus();
  });
}

void waypost_free(void* reply) { delete[] static_cast<char*>(reply); }
