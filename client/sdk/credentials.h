#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/support/channel_arguments.h>

#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "waypost/options.h"

namespace waypost::sdk {

// Fails with INVALID_ARGUMENT if the token cannot be sent, or would cross a network unencrypted.
absl::Status CheckToken(const ClientOptions& options);

// The credentials of a client, checked and read from their files once.
class LoadedCredentials {
 public:
  explicit LoadedCredentials(const ClientOptions& options);

  // What is wrong with them. Every call on their channels fails with this.
  const absl::Status& fault() const { return transport_.status(); }
  // A channel to the client's address with their TLS, whose every call carries the token.
  std::shared_ptr<grpc::Channel> OpenChannel(grpc::ChannelArguments arguments) const;

 private:
  const ClientOptions& options_;
  const absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> transport_;
};

}  // namespace waypost::sdk
