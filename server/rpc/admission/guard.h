#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "google/protobuf/message.h"
#include "grpcpp/server_context.h"
#include "server/access/access_control.h"
#include "server/monitor/monitor.h"
#include "server/pool/quota.h"
#include "server/rpc/admission/call_gate.h"
#include "server/rpc/admission/rpc_caller.h"
#include "server/rpc/admission/rpc_rules.h"
#include "server/rpc/rpc_options.h"

namespace waypost {

// What every call must pass: the drain, the tokens, its RPC's rule and the limits. A call does so
// by way of a GuardedCall. Thread-safe.
class Guard {
 public:
  // `access` and `monitor` must outlive it.
  Guard(const RpcOptions& options, uint32_t max_client_percent, const AccessControl& access,
        Monitor& monitor);

  CallGate& gate() { return gate_; }
  absl::StatusOr<std::shared_ptr<const Grant>> Authenticate(
      const grpc::ServerContextBase& context) const;

 private:
  friend class GuardedCall;

  struct Method {
    const RpcRule& rule;
    Quota* quota;  // May be null.
    std::function<void(absl::StatusCode)> count;
  };

  Quota* QuotaOf(Slot slot);

  const AccessControl& access_;
  Monitor& monitor_;
  CallGate gate_;
  Quota call_threads_;
  Quota streams_;
  Quota uploads_;
  std::unordered_map<std::string_view, Method> methods_;
};

// One call, from its arrival to its end. Once it is admitted, any thread may call the const methods
// and Cancel.
class GuardedCall {
 public:
  explicit GuardedCall(Guard& guard) : guard_(guard) {}
  ~GuardedCall() { Count(absl::StatusCode::kCancelled); }

  // `method` is the RPC's own name, such as "FindPath".
  absl::Status Admit(const grpc::ServerContext& context, std::string_view method);
  // Stops the call's searches.
  void Cancel();
  // From now on a drain does not wait for this call.
  void LeaveGate() { pass_.reset(); }
  // Frees the call's slot and counts the call. Returns what to send.
  grpc::Status End(const absl::Status& status);

  // The rest are for a call that was admitted.
  const Grant& grant() const { return *grant_; }
  const Caller& caller() const { return caller_->get(); }
  const std::string& peer() const { return peer_; }
  Monitor& monitor() const { return guard_.monitor_; }
  // The peer and the name of its token, for the log.
  std::string who() const;

  // Checks the fields of `request` that the RPC's rule says name graphs.
  absl::Status CheckGraphs(const google::protobuf::Message& request) const;
  // For a call that lasts: fails once the server drains, or the token goes or changes.
  absl::Status CheckStillWelcome() const;

 private:
  void Count(absl::StatusCode code);

  Guard& guard_;
  const Guard::Method* method_ = nullptr;
  CallGate::Pass pass_;
  std::string peer_;
  std::shared_ptr<const Grant> grant_;
  std::optional<RpcCaller> caller_;
  std::optional<Quota::Hold> slot_;
  bool counted_ = false;
};

}  // namespace waypost
