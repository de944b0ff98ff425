#pragma once

#include <filesystem>
#include <set>
#include <string>

namespace waypost::testing {

// One line for each thing in the .proto files under `root` that a client may rely on, whether on
// the wire, in JSON or in generated code. A change breaks clients if it loses a line. Throws if a
// file is wrong.
std::set<std::string> ReadApiFacts(const std::filesystem::path& root);

}  // namespace waypost::testing
