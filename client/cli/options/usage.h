#pragma once

// Describes a command line as plain data, so that only one file needs the parsing library.

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"

namespace waypost::cli {

// Checks and stores one value. An error says what was expected, as in "a number".
using Parser = std::function<absl::Status(std::string_view)>;

struct Option {
  // "--name" or "--name,--alias" for an option, or "NAME" for a positional argument.
  std::string name;
  // What the help calls an option's value. Empty for a flag or a positional argument.
  std::string value;
  std::string help;
  Parser parse;
  bool required = false;
  bool repeats = false;
  // Options that cannot be given with this one; they must be declared before it.
  std::vector<std::string> excludes = {};
  std::string group = "Options";
};

struct Usage {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  // Shown below the options.
  std::string examples;

  // Adds options under a heading of their own.
  void AddGroup(const std::string& heading, std::vector<Option> group) {
    for (Option& option : group) {
      option.group = heading;
      options.push_back(std::move(option));
    }
  }
};

}  // namespace waypost::cli
