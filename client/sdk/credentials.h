#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/support/channel_arguments.h>

#include <memory>

#include "absl/status/status.h"
#include "waypost/options.h"

namespace waypost::sdk {

// Fails with INVALID_ARGUMENT if the token cannot be sent, or would cross a network unencrypted.
absl::Status CheckToken(const ClientOptions& options);

// A channel with the TLS of `options`, whose every call carries the token. If the credentials are
// wrong, `fault` says why, and every call fails with that.
std::shared_ptr<grpc::Channel> OpenChannel(const ClientOptions& options,
                                           grpc::ChannelArguments arguments, absl::Status& fault);

}  // namespace waypost::sdk
