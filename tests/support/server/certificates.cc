#include "tests/support/server/certificates.h"

#include <stdexcept>
#include <vector>

namespace waypost::testing {
namespace {

KeyPair MakeKeyPair(const TemporaryFolder& folder, const std::string& name,
                    std::vector<std::string> options) {
  KeyPair pair = {folder.path() / (name + ".pem"), folder.path() / (name + ".key")};
  options.insert(options.begin(),
                 {"/usr/bin/env", "openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                  "ec_paramgen_curve:P-256", "-nodes", "-days", "2", "-subj", "/CN=" + name, "-out",
                  pair.certificate, "-keyout", pair.key});
  const ProgramResult result = RunProgram(options);
  if (result.exit_status != 0) throw std::runtime_error("openssl failed: " + result.err);
  return pair;
}

}  // namespace

Authority::Authority() : own_(MakeKeyPair(folder_, folder_.path().filename(), {})) {}

KeyPair Authority::Issue(const std::string& name, const std::string& host) const {
  return MakeKeyPair(folder_, name,
                     {"-CA", own_.certificate, "-CAkey", own_.key, "-addext",
                      "subjectAltName=" + host, "-addext", "basicConstraints=CA:FALSE"});
}

}  // namespace waypost::testing
