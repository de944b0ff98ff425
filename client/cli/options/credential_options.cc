#include "client/cli/options/credential_options.h"

#include <cstdlib>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/cli/input/files.h"
#include "client/cli/input/text_lines.h"
#include "client/cli/options/values.h"

namespace waypost::cli {
namespace {

std::string VariableValue(const std::string& name) {
  const char* value = std::getenv(name.c_str());  // NOLINT(concurrency-mt-unsafe): none is set.
  return value == nullptr ? "" : value;
}

Parser TokenFile(std::string& token) {
  return [&token](std::string_view path) {
    const absl::StatusOr<std::string> bytes = ReadWholeFile(std::string(path));
    if (!bytes.ok()) return absl::InvalidArgumentError("a file that can be read");
    token = ToUtf8(*bytes);
    absl::StripAsciiWhitespace(&token);
    if (!token.empty() && token.find_first_of(" \t\r\n") == std::string::npos) {
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError("a file that holds one token and nothing else");
  };
}

}  // namespace

std::vector<Option> CredentialOptions(Credentials& credentials) {
  return {
      {"--token-file", "FILE", "Holds the token to show; default: the token in $WAYPOST_TOKEN",
       TokenFile(credentials.token)},
      {"--tls", "", "Use TLS, trusting the system's authorities", Flag(Into(credentials.tls))},
      {"--tls-ca", "FILE", "Use TLS, trusting these authorities", Text(Into(credentials.ca_file))},
      {"--tls-name", "HOST", "The name in the server's certificate, if not that in --server",
       Text(Into(credentials.server_name))},
      {"--client-cert", "FILE", "The certificate to show, for mutual TLS",
       Text(Into(credentials.certificate_file))},
      {"--client-key", "FILE", "Its private key", Text(Into(credentials.key_file))},
      {"--insecure", "", "Allow sending the token beyond loopback without TLS",
       Flag(Into(credentials.insecure))}};
}

absl::Status ReadCredentialVariables(Credentials& credentials) {
  credentials.token = VariableValue("WAYPOST_TOKEN");
  absl::StripAsciiWhitespace(&credentials.token);
  for (const Option& option : CredentialOptions(credentials)) {
    const std::string name =
        "WAYPOST" + absl::AsciiStrToUpper(absl::StrReplaceAll(option.name.substr(1), {{"-", "_"}}));
    const std::string value = VariableValue(name);
    if (value.empty()) continue;
    bool on = true;
    if (option.value.empty() && !absl::SimpleAtob(value, &on)) {
      return absl::InvalidArgumentError(name + " needs true or false");
    }
    if (!on) continue;
    if (const absl::Status read = option.parse(value); !read.ok()) {
      return absl::InvalidArgumentError(absl::StrCat(name, " needs ", read.message()));
    }
  }
  return absl::OkStatus();
}

}  // namespace waypost::cli
