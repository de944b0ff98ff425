#include "server/rpc/transport/transport_security.h"

#include <string_view>
#include <utility>
#include <vector>

#include "common/mutex.h"
#include "grpc/grpc.h"
#include "grpc/grpc_security.h"
#include "grpcpp/support/server_interceptor.h"
#include "server/rpc/transport/status.h"

namespace waypost {
namespace {

namespace hooks = grpc::experimental;

class TokenCheck final : public hooks::Interceptor {
 public:
  TokenCheck(const Guard& guard, hooks::ServerRpcInfo& call) : guard_(guard), call_(call) {}

  void Intercept(hooks::InterceptorBatchMethods* step) override {
    if (step->QueryInterceptionHookPoint(
            hooks::InterceptionHookPoints::POST_RECV_INITIAL_METADATA)) {
      grpc::ServerContextBase& context = *call_.server_context();
      if (const auto grant = guard_.Authenticate(context); !grant.ok()) {
        grpc_call_cancel_with_status(context.c_call(), GRPC_STATUS_UNAUTHENTICATED,
                                     MessageOf(grant.status()).c_str(), nullptr);
      }
    }
    step->Proceed();
  }

 private:
  const Guard& guard_;
  hooks::ServerRpcInfo& call_;
};

class TokenChecks final : public hooks::ServerInterceptorFactoryInterface {
 public:
  explicit TokenChecks(const Guard& guard) : guard_(guard) {}

  hooks::Interceptor* CreateServerInterceptor(hooks::ServerRpcInfo* call) override {
    const std::string_view method = call->method();
    const bool guarded = method.starts_with("/grpc.") && !method.starts_with("/grpc.health.");
    return guarded ? new TokenCheck(guard_, *call) : nullptr;
  }

 private:
  const Guard& guard_;
};

// gRPC's own credentials hold one certificate for good, or else watch files without the checks that
// LoadTls makes. These ask for the latest at each handshake.
class RenewableCredentials final : public grpc::ServerCredentials {
 public:
  explicit RenewableCredentials(const AccessControl& access) : access_(access) {}

  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    grpc_server_credentials* credentials = grpc_ssl_server_credentials_create_with_options(
        grpc_ssl_server_credentials_create_options_using_config_fetcher(
            access_.tls()->mutual() ? GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY
                                    : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE,
            &Fetch, this));
    const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
    grpc_server_credentials_release(credentials);
    return port;
  }

  static grpc_ssl_certificate_config_reload_status Fetch(
      void* self, grpc_ssl_server_certificate_config** config) {
    auto& credentials = *static_cast<RenewableCredentials*>(self);
    const MutexLock lock(credentials.mutex_);
    const std::shared_ptr<const Tls> tls = credentials.access_.tls();
    if (std::exchange(credentials.given_, tls) == tls)
      return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    const grpc_ssl_pem_key_cert_pair pair{tls->key.c_str(), tls->certificate.c_str()};
    // gRPC aborts without an authority, even if it asks clients for no certificate.
    const std::string& authority = tls->mutual() ? tls->client_ca : tls->certificate;
    *config = grpc_ssl_server_certificate_config_create(authority.c_str(), &pair, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  const AccessControl& access_;
  Mutex mutex_;
  std::shared_ptr<const Tls> given_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const AccessControl& access) {
  if (!access.tls()) return grpc::InsecureServerCredentials();
  return std::make_shared<RenewableCredentials>(access);
}

void GuardStandardServices(const Guard& guard, grpc::ServerBuilder& builder) {
  std::vector<std::unique_ptr<hooks::ServerInterceptorFactoryInterface>> factories;
  factories.push_back(std::make_unique<TokenChecks>(guard));
  builder.experimental().SetInterceptorCreators(std::move(factories));
}

}  // namespace waypost
