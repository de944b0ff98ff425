#include "server/rpc/admission/guard.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/base/memory_limit.h"
#include "server/rpc/transport/status.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

// A client is a token's name, or else a host. A share for each call, or only for each connection,
// would let one client crowd out the others by making many.
uint64_t ShareOf(const Grant& grant, std::string_view peer) {
  const std::string_view name = grant.rights().client;
  const std::hash<std::string_view> hash;
  return MakeShare(
      static_cast<ClientId>(hash(name.empty() ? peer.substr(0, peer.rfind(':')) : name)),
      static_cast<uint32_t>(hash(peer)));
}

}  // namespace

Guard::Guard(const RpcOptions& options, uint32_t max_client_percent, const AccessControl& access,
             Monitor& monitor)
    : access_(access),
      monitor_(monitor),
      call_threads_("calls that hold a thread", "--call-threads", options.call_threads,
                    max_client_percent),
      streams_("open streams", "--max-streams", options.max_streams, max_client_percent),
      uploads_("uploads under way", "--max-uploads", options.max_uploads, max_client_percent) {
  for (const RpcRule& rule : kRpcRules) {
    methods_.emplace(rule.method, Method{rule, QuotaOf(rule.slot),
                                         monitor.metrics.AddMethod(std::string(rule.method))});
  }
  monitor.metrics.AddGauge("waypost_open_streams", "Open streams of paths, plans and watches.",
                           [this] { return streams_.held(); });
  monitor.metrics.AddGauge("waypost_uploads_under_way", "Uploads under way.",
                           [this] { return uploads_.held(); });
  monitor.metrics.AddGauge("waypost_busy_call_threads", "Calls that hold a thread.",
                           [this] { return call_threads_.held(); });
}

absl::StatusOr<std::shared_ptr<const Grant>> Guard::Authenticate(
    const grpc::ServerContextBase& context) const {
  // gRPC builds its map of the headers only when asked for it.
  if (!access_.takes_tokens()) return access_.Authenticate("");
  const auto& headers = context.client_metadata();
  const auto header = headers.find("authorization");
  if (header == headers.end()) return access_.Authenticate("");
  return access_.Authenticate({header->second.data(), header->second.size()});
}

Quota* Guard::QuotaOf(Slot slot) {
  switch (slot) {
    case Slot::kCallThread:
      return &call_threads_;
    case Slot::kStream:
      return &streams_;
    case Slot::kUpload:
      return &uploads_;
    case Slot::kNone:
      break;
  }
  return nullptr;
}

absl::Status GuardedCall::Admit(const grpc::ServerContext& context, std::string_view method) {
  const auto found = guard_.methods_.find(method);
  if (found == guard_.methods_.end()) {
    return absl::PermissionDeniedError(
        absl::StrCat("the server has no access rule for ", std::string(method)));
  }
  method_ = &found->second;
  peer_ = context.peer();
  ASSIGN_OR_RETURN(pass_, guard_.gate_.Enter());
  ASSIGN_OR_RETURN(grant_, guard_.Authenticate(context));
  RETURN_IF_ERROR(grant_->Check(method_->rule.need));
  if (method_->rule.takes_memory) RETURN_IF_ERROR(CheckMemory());
  const uint64_t share = ShareOf(*grant_, peer_);
  if (method_->quota != nullptr) {
    RETURN_IF_ERROR(slot_.emplace(*method_->quota, ClientOf(share)).Grow());
  }
  caller_.emplace(context, share);
  return absl::OkStatus();
}

void GuardedCall::Cancel() {
  if (caller_) caller_->Cancel();
}

grpc::Status GuardedCall::End(const absl::Status& status) {
  slot_.reset();
  Count(status.code());
  if (method_ != nullptr && (absl::IsUnauthenticated(status) || absl::IsPermissionDenied(status))) {
    spdlog::debug("refused {} from {}: {}", method_->rule.method, peer_, MessageOf(status));
  }
  return ToGrpc(status);
}

std::string GuardedCall::who() const {
  const std::string& client = grant_->rights().client;
  return client.empty() ? peer_ : absl::StrCat(client, " at ", peer_);
}

absl::Status GuardedCall::CheckGraphs(const google::protobuf::Message& request) const {
  for (const char* name : method_->rule.graph_fields) {
    if (name == nullptr) continue;
    const auto* field = request.GetDescriptor()->FindFieldByName(name);
    if (field == nullptr) {
      return absl::PermissionDeniedError(absl::StrCat("the access rule names no field: ", name));
    }
    RETURN_IF_ERROR(grant_->CheckGraph(request.GetReflection()->GetString(request, field)));
  }
  return absl::OkStatus();
}

absl::Status GuardedCall::CheckStillWelcome() const {
  RETURN_IF_ERROR(guard_.gate_.CheckOpen());
  return grant_->CheckCurrent();
}

void GuardedCall::Count(absl::StatusCode code) {
  if (method_ != nullptr && !std::exchange(counted_, true)) method_->count(code);
}

}  // namespace waypost
