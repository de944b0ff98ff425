#pragma once

#include <string>

#include "absl/status/status.h"
#include "client/cli/options/usage.h"
#include "waypost/client.h"

namespace waypost::cli {

// Where y is up, two numbers would be read as x and a height, and give a right answer to a question
// that nobody asked.
class AxesCheck {
 public:
  // Has a command's parsers tell this object, which must outlive them, what they read.
  void Watch(Usage& usage);
  // Wrong usage if a place or shape had no z, and the graph is a navmesh with y up.
  absl::Status Run(Client& client) const;

 private:
  std::string graph_;
  // The first option that had no z, with its value.
  std::string flat_;
};

}  // namespace waypost::cli
