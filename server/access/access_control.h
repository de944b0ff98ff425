#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "common/mutex.h"
#include "server/access/grant.h"
#include "server/access/tls.h"

namespace waypost {

struct AccessOptions {
  TlsFiles tls;
  std::string tokens_file;
  // Allows listening beyond loopback with no TLS, or with no check of who calls.
  bool insecure = false;
};

// Decides who a caller is, for every port alike. Thread-safe.
class AccessControl {
 public:
  // Fails with INVALID_ARGUMENT if a file is missing or wrong.
  static absl::StatusOr<std::unique_ptr<AccessControl>> Load(const AccessOptions& options);

  // The latest that was read; null without TLS.
  std::shared_ptr<const Tls> tls() const;
  bool takes_tokens() const { return !options_.tokens_file.empty(); }

  // What a port beyond loopback would lack; empty if nothing.
  std::string Weakness() const;
  // Fails with INVALID_ARGUMENT if the address that `flag` gives may not be beyond loopback.
  absl::Status CheckExposure(const std::string& flag, const std::string& address) const;

  // Takes the value of the header "authorization", which is empty if there was none. Fails with
  // UNAUTHENTICATED.
  absl::StatusOr<std::shared_ptr<const Grant>> Authenticate(absl::string_view header) const;

  // Reads the tokens again, ends the grants of those that went or changed, and returns how many
  // there are. After an error all stays as it was.
  absl::StatusOr<size_t> ReloadTokens();

  // Reads the TLS files again, for the connections to come, and gives whether they have changed.
  // After an error all stays as it was.
  absl::StatusOr<bool> ReloadTls();

 private:
  // Tokens are looked up by their SHA-256, so the time taken tells nothing of them.
  using Digest = std::array<unsigned char, 32>;
  using Grants = absl::flat_hash_map<Digest, std::shared_ptr<Grant>>;

  explicit AccessControl(AccessOptions options) : options_(std::move(options)) {}
  static Digest DigestOf(absl::string_view token);

  const AccessOptions options_;
  const std::shared_ptr<const Grant> everything_ = std::make_shared<Grant>(Rights());

  mutable SharedMutex mutex_;
  std::shared_ptr<const Tls> tls_ ABSL_GUARDED_BY(mutex_);
  Grants grants_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
