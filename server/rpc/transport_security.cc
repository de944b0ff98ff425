#include "server/rpc/transport_security.h"

#include <string_view>
#include <utility>
#include <vector>

#include "grpc/grpc.h"
#include "grpcpp/support/server_interceptor.h"
#include "server/rpc/status.h"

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

}  // namespace

std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const AccessControl& access) {
  if (!access.tls()) return grpc::InsecureServerCredentials();
  const Tls& tls = *access.tls();
  grpc::SslServerCredentialsOptions options(
      tls.mutual() ? GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY
                   : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE);
  options.pem_root_certs = tls.client_ca;
  options.pem_key_cert_pairs.push_back({tls.key, tls.certificate});
  return grpc::SslServerCredentials(options);
}

void GuardStandardServices(const Guard& guard, grpc::ServerBuilder& builder) {
  std::vector<std::unique_ptr<hooks::ServerInterceptorFactoryInterface>> factories;
  factories.push_back(std::make_unique<TokenChecks>(guard));
  builder.experimental().SetInterceptorCreators(std::move(factories));
}

}  // namespace waypost
