#pragma once

#include <string>

#include "tests/support/server_process.h"

namespace waypost::testing {

// The paths of two PEM files.
struct KeyPair {
  std::string certificate;
  std::string key;
};

// A new certificate authority, run by the openssl command. Its files end with it.
class Authority {
 public:
  Authority();

  const std::string& certificate() const { return own_.certificate; }
  // `host` is a subject alternative name, such as "IP:127.0.0.1".
  KeyPair Issue(const std::string& name, const std::string& host = "IP:127.0.0.1") const;

 private:
  TemporaryFolder folder_;
  KeyPair own_;
};

}  // namespace waypost::testing
