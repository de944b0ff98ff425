#include "server/access/tls.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include <vector>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/access/secret_file.h"

namespace waypost {
namespace {

using Certificate = std::shared_ptr<X509>;

std::shared_ptr<BIO> ReaderOf(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free};
}

// OpenSSL would otherwise ask at the terminal.
int NoPassword(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

absl::Status BadTlsFile(const char* flag, const std::string& path, const std::string& cause) {
  ERR_clear_error();
  return absl::InvalidArgumentError(absl::StrCat(flag, " ", path, ": ", cause));
}

absl::StatusOr<std::vector<Certificate>> ReadCertificates(const char* flag, const std::string& path,
                                                          std::string& pem) {
  ASSIGN_OR_RETURN(pem, ReadSecretFile(flag, path));
  const std::shared_ptr<BIO> reader = ReaderOf(pem);
  std::vector<Certificate> certificates;
  while (X509* next = PEM_read_bio_X509(reader.get(), nullptr, NoPassword, nullptr)) {
    certificates.emplace_back(next, X509_free);
  }
  if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE) {
    return BadTlsFile(flag, path, "a certificate in it is damaged");
  }
  ERR_clear_error();
  if (certificates.empty()) return BadTlsFile(flag, path, "it holds no certificate in PEM form");
  return certificates;
}

absl::Status UseCertificate(const std::string& path, Tls& tls) {
  ASSIGN_OR_RETURN(const auto chain, ReadCertificates("--tls-cert", path, tls.certificate));
  if (X509_cmp_current_time(X509_get0_notAfter(chain[0].get())) < 0) {
    return BadTlsFile("--tls-cert", path, "the certificate has expired");
  }
  bool usable = SSL_CTX_use_certificate(tls.context.get(), chain[0].get()) == 1;
  for (size_t i = 1; usable && i < chain.size(); ++i) {
    usable = SSL_CTX_add1_chain_cert(tls.context.get(), chain[i].get()) == 1;
  }
  if (usable) return absl::OkStatus();
  const char* reason = ERR_reason_error_string(ERR_peek_error());
  return BadTlsFile("--tls-cert", path, reason == nullptr ? "OpenSSL refuses it" : reason);
}

absl::Status UseKey(const std::string& path, Tls& tls) {
  ASSIGN_OR_RETURN(tls.key, ReadSecretFile("--tls-key", path));
  const std::shared_ptr<EVP_PKEY> key(
      PEM_read_bio_PrivateKey(ReaderOf(tls.key).get(), nullptr, NoPassword, nullptr),
      EVP_PKEY_free);
  if (key == nullptr) {
    return BadTlsFile("--tls-key", path, "it holds no unencrypted private key in PEM form");
  }
  if (SSL_CTX_use_PrivateKey(tls.context.get(), key.get()) != 1 ||
      SSL_CTX_check_private_key(tls.context.get()) != 1) {
    return BadTlsFile("--tls-key", path, "it is not the key of the certificate in --tls-cert");
  }
  return absl::OkStatus();
}

absl::Status UseClientCa(const std::string& path, Tls& tls) {
  ASSIGN_OR_RETURN(const auto roots, ReadCertificates("--tls-client-ca", path, tls.client_ca));
  for (const Certificate& root : roots) {
    X509_STORE_add_cert(SSL_CTX_get_cert_store(tls.context.get()), root.get());
    SSL_CTX_add_client_CA(tls.context.get(), root.get());
  }
  SSL_CTX_set_verify(tls.context.get(), SSL_VERIFY_PEER, nullptr);
  // Without one, OpenSSL fails the handshake of a client that resumes a session.
  constexpr unsigned char kSessionContext[] = "waypost";
  SSL_CTX_set_session_id_context(tls.context.get(), kSessionContext, sizeof kSessionContext);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Tls> LoadTls(const TlsFiles& files) {
  if (files.certificate.empty() || files.key.empty()) {
    return absl::InvalidArgumentError("TLS needs both --tls-cert and --tls-key");
  }
  Tls tls;
  tls.context.reset(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  if (tls.context == nullptr) return absl::InternalError("OpenSSL cannot start");
  SSL_CTX_set_min_proto_version(tls.context.get(), TLS1_2_VERSION);
  RETURN_IF_ERROR(UseCertificate(files.certificate, tls));
  RETURN_IF_ERROR(UseKey(files.key, tls));
  if (!files.client_ca.empty()) RETURN_IF_ERROR(UseClientCa(files.client_ca, tls));
  return tls;
}

}  // namespace waypost
