#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"

struct ssl_ctx_st;

namespace waypost {

// Paths of PEM files.
struct TlsFiles {
  std::string certificate;
  std::string key;
  std::string client_ca;  // If set, clients must show a certificate that it signed.
};

// The server's identity, in the form that each port takes.
struct Tls {
  bool mutual() const { return !client_ca.empty(); }

  // PEM text.
  std::string certificate;
  std::string key;
  std::string client_ca;
  // OpenSSL's SSL_CTX. It refuses a bad client certificate, and leaves a missing one to its user.
  std::shared_ptr<ssl_ctx_st> context;
};

// Fails with INVALID_ARGUMENT, naming the flag and the cause. gRPC would only fail to listen, or
// fail each handshake.
absl::StatusOr<Tls> LoadTls(const TlsFiles& files);

}  // namespace waypost
