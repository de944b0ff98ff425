#include "client/sdk/credentials.h"

#include <grpc/grpc.h>
#include <grpcpp/client_context.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/support/client_interceptor.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/status_macros.h"

namespace waypost::sdk {
namespace {

namespace hooks = grpc::experimental;

// gRPC's own call credentials refuse a channel without TLS, even on loopback.
class Signer final : public hooks::ClientInterceptorFactoryInterface {
 public:
  Signer(const std::string& token, absl::Status fault)
      : header_("Bearer " + token), fault_(std::move(fault)) {}

  hooks::Interceptor* CreateClientInterceptor(hooks::ClientRpcInfo* call) override {
    return new ForCall(*this, *call->client_context());
  }

 private:
  class ForCall final : public hooks::Interceptor {
   public:
    ForCall(const Signer& signer, grpc::ClientContext& context)
        : signer_(signer), context_(context) {}

    void Intercept(hooks::InterceptorBatchMethods* step) override {
      if (step->QueryInterceptionHookPoint(
              hooks::InterceptionHookPoints::PRE_SEND_INITIAL_METADATA)) {
        if (signer_.fault_.ok()) {
          step->GetSendInitialMetadata()->emplace("authorization", signer_.header_);
        } else {
          grpc_call_cancel_with_status(context_.c_call(), GRPC_STATUS_INVALID_ARGUMENT,
                                       std::string(signer_.fault_.message()).c_str(), nullptr);
        }
      }
      step->Proceed();
    }

   private:
    const Signer& signer_;
    grpc::ClientContext& context_;
  };

  const std::string header_;
  const absl::Status fault_;
};

bool StaysOnThisMachine(absl::string_view target) {
  if (absl::StartsWith(target, "unix:")) return true;
  for (const char* scheme : {"ipv4:", "ipv6:", "dns:///"}) absl::ConsumePrefix(&target, scheme);
  const std::vector<std::string> addresses = absl::StrSplit(target, ',');
  return std::ranges::all_of(addresses, [](const std::string& address) {
    const std::string host = address.substr(0, address.rfind(':'));
    return host == "localhost" || host == "[::1]" ||
           (host.starts_with("127.") && host.find_first_not_of("0123456789.") == std::string::npos);
  });
}

// gRPC would report a file of the wrong kind only as a server that never answers.
absl::StatusOr<std::string> ReadPem(const std::string& path, const char* label) {
  if (path.empty()) return std::string();
  const std::ifstream file(path, std::ios::binary);
  if (!file) return absl::InvalidArgumentError("cannot read " + path);
  std::string pem = (std::ostringstream() << file.rdbuf()).str();
  if (absl::StrContains(pem, absl::StrCat(label, "-----")) &&
      !absl::StrContains(pem, "BEGIN ENCRYPTED")) {
    return pem;
  }
  return absl::InvalidArgumentError(
      absl::StrCat(path, " holds no unencrypted ", absl::AsciiStrToLower(label), " in PEM form"));
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> TransportOf(
    const ClientOptions& options) {
  RETURN_IF_ERROR(CheckToken(options));
  const Credentials& credentials = options.credentials;
  if (!credentials.uses_tls()) return grpc::InsecureChannelCredentials();
  if (credentials.certificate_file.empty() != credentials.key_file.empty()) {
    return absl::InvalidArgumentError("a client certificate and its key must be given together");
  }
  grpc::SslCredentialsOptions tls;
  ASSIGN_OR_RETURN(tls.pem_root_certs, ReadPem(credentials.ca_file, "CERTIFICATE"));
  ASSIGN_OR_RETURN(tls.pem_cert_chain, ReadPem(credentials.certificate_file, "CERTIFICATE"));
  ASSIGN_OR_RETURN(tls.pem_private_key, ReadPem(credentials.key_file, "PRIVATE KEY"));
  return grpc::SslCredentials(tls);
}

}  // namespace

absl::Status CheckToken(const ClientOptions& options) {
  const Credentials& credentials = options.credentials;
  if (credentials.token.empty()) return absl::OkStatus();
  // gRPC aborts on a header that it cannot send.
  if (!std::ranges::all_of(credentials.token, [](char c) { return c > ' ' && c <= '~'; })) {
    return absl::InvalidArgumentError("the token must be one word of printable ASCII");
  }
  if (credentials.uses_tls() || credentials.insecure || StaysOnThisMachine(options.address)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the token would go to ", options.address,
                   " unencrypted; use TLS, or allow it with the option \"insecure\""));
}

LoadedCredentials::LoadedCredentials(const ClientOptions& options)
    : options_(options), transport_(TransportOf(options)) {}

std::shared_ptr<grpc::Channel> LoadedCredentials::OpenChannel(
    grpc::ChannelArguments arguments) const {
  const Credentials& credentials = options_.credentials;
  if (!credentials.server_name.empty()) arguments.SetSslTargetNameOverride(credentials.server_name);
  std::vector<std::unique_ptr<hooks::ClientInterceptorFactoryInterface>> signers;
  if (!credentials.token.empty() || !fault().ok()) {
    signers.push_back(std::make_unique<Signer>(credentials.token, fault()));
  }
  return hooks::CreateCustomChannelWithInterceptors(
      options_.address, transport_.value_or(grpc::InsecureChannelCredentials()), arguments,
      std::move(signers));
}

}  // namespace waypost::sdk
