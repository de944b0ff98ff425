#include "server/access/access_control.h"

#include <openssl/sha.h>

#include <new>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/access/secret_file.h"
#include "server/access/token_file.h"

namespace waypost {

absl::StatusOr<std::unique_ptr<AccessControl>> AccessControl::Load(const AccessOptions& options) {
  std::unique_ptr<AccessControl> access(new AccessControl(options));
  if (const TlsFiles& files = options.tls;
      !files.certificate.empty() || !files.key.empty() || !files.client_ca.empty()) {
    RETURN_IF_ERROR(access->ReloadTls().status());
  }
  if (access->takes_tokens()) {
    ASSIGN_OR_RETURN(const size_t tokens, access->ReloadTokens());
    if (tokens == 0) {
      return absl::InvalidArgumentError(absl::StrCat("--tokens ", options.tokens_file,
                                                     ": it holds no token, so nobody could call"));
    }
  }
  return access;
}

std::shared_ptr<const Tls> AccessControl::tls() const {
  const ReaderLock lock(mutex_);
  return tls_;
}

absl::StatusOr<bool> AccessControl::ReloadTls() {
  ASSIGN_OR_RETURN(Tls read, LoadTls(options_.tls));
  const WriterLock lock(mutex_);
  if (tls_ != nullptr && tls_->certificate == read.certificate && tls_->key == read.key &&
      tls_->client_ca == read.client_ca)
    return false;
  tls_ = std::make_shared<const Tls>(std::move(read));
  return true;
}

std::string AccessControl::Weakness() const {
  const std::shared_ptr<const Tls> current = tls();
  const bool checks_callers = takes_tokens() || (current && current->mutual());
  if (!current) return checks_callers ? "no TLS" : "no TLS and no check of who calls";
  return checks_callers ? "" : "no check of who calls";
}

absl::Status AccessControl::CheckExposure(const std::string& flag,
                                          const std::string& address) const {
  if (options_.insecure || Weakness().empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(flag, " ", address, " is beyond loopback, with ", Weakness(),
                   "; give --tls-cert and --tls-key, and --tokens or --tls-client-ca, or else "
                   "allow it with --insecure"));
}

absl::StatusOr<std::shared_ptr<const Grant>> AccessControl::Authenticate(
    absl::string_view header) const {
  if (!takes_tokens()) return everything_;
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(header, kScheme)) {
    return absl::UnauthenticatedError(
        "the server needs a token, in the header \"authorization: Bearer TOKEN\"");
  }
  const Digest digest = DigestOf(absl::StripAsciiWhitespace(header.substr(kScheme.size())));
  const ReaderLock lock(mutex_);
  const auto found = grants_.find(digest);
  if (found == grants_.end()) return absl::UnauthenticatedError("the server knows no such token");
  return found->second;
}

absl::StatusOr<size_t> AccessControl::ReloadTokens() {
  ASSIGN_OR_RETURN(const std::string text, ReadSecretFile("--tokens", options_.tokens_file));
  const absl::StatusOr<std::vector<TokenEntry>> entries = ParseTokenFile(text);
  if (!entries.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat("--tokens ", options_.tokens_file, ": ", entries.status().message()));
  }
  Grants grants;
  for (const TokenEntry& entry : *entries) {
    grants[DigestOf(entry.token)] = std::make_shared<Grant>(entry.rights);
  }
  const WriterLock lock(mutex_);
  for (const auto& [digest, old] : grants_) {
    const auto next = grants.find(digest);
    if (next == grants.end()) {
      old->set_state(Grant::State::kRevoked);
    } else if (next->second->rights() != old->rights()) {
      old->set_state(Grant::State::kChanged);
    } else {
      next->second = old;
    }
  }
  grants_.swap(grants);
  return grants_.size();
}

AccessControl::Digest AccessControl::DigestOf(absl::string_view token) {
  Digest digest{};
  const auto* bytes = reinterpret_cast<const unsigned char*>(token.data());
  // All tokens would otherwise have the same digest.
  if (SHA256(bytes, token.size(), digest.data()) == nullptr) throw std::bad_alloc();
  return digest;
}

}  // namespace waypost
