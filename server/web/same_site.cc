#include "server/web/same_site.h"

#include "absl/strings/match.h"

namespace waypost {

absl::Status CheckOrigin(const std::string& origin, const std::string& host) {
  if (origin.empty() || absl::EqualsIgnoreCase(origin, "http://" + host) ||
      absl::EqualsIgnoreCase(origin, "https://" + host)) {
    return absl::OkStatus();
  }
  return absl::PermissionDeniedError("the header Origin shows that another site's page sent this");
}

absl::Status CheckLocalHost(const std::string& host, const std::string& own_host) {
  const std::string name = host.substr(0, host.find(':'));
  const bool numeric =
      host.starts_with('[') || name.find_first_not_of("0123456789.") == std::string::npos;
  if (numeric || absl::EqualsIgnoreCase(name, "localhost") ||
      absl::EqualsIgnoreCase(name, own_host)) {
    return absl::OkStatus();
  }
  return absl::PermissionDeniedError(
      "the header Host names another site; reach this server as localhost, or by number");
}

}  // namespace waypost
