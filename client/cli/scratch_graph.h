#pragma once

#include <iostream>
#include <string>
#include <utility>

#include "waypost/client.h"

namespace waypost::cli {

// A name that no other graph has, such as "load/3f9a01c2d4e5".
inline std::string ScratchName(const std::string& command) {
  return command + "/" + edits::NewKey().substr(0, 12);
}

// Deletes a graph that a command made for itself, however the command ends.
class ScratchGraph {
 public:
  ScratchGraph(Client& client, std::string name) : client_(client), name_(std::move(name)) {}
  ~ScratchGraph() {
    const absl::Status deleted = client_.DeleteGraph(name_);
    if (deleted.ok() || absl::IsNotFound(deleted)) return;
    std::cerr << "waypost: warning: " << name_ << " was not deleted: " << deleted.message() << '\n';
  }
  ScratchGraph(const ScratchGraph&) = delete;
  ScratchGraph& operator=(const ScratchGraph&) = delete;

 private:
  Client& client_;
  const std::string name_;
};

}  // namespace waypost::cli
