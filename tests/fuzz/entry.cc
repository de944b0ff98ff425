// libFuzzer's entry points for every target. It leaves alone the flags that start with two dashes.
//
//   waypost-fuzz --list
//   waypost-fuzz --target=NAME [--seeds=FOLDER] [libFuzzer's flags, folders and files]
//
// --seeds writes the target's seeds into a folder before the run starts.
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <span>

#include "tests/fuzz/targets.h"

namespace waypost::fuzz {
namespace {

Target chosen;

std::string Flag(std::span<char*> arguments, std::string_view prefix) {
  for (const std::string_view argument : arguments) {
    if (argument.starts_with(prefix)) return std::string(argument.substr(prefix.size()));
  }
  return "";
}

void Start(std::span<char*> arguments) {
  const bool list = arguments.size() == 2 && arguments[1] == std::string_view("--list");
  for (const Target& target : AllTargets()) {
    if (list) std::cout << target.name << std::endl;
    if (target.name == Flag(arguments, "--target=")) chosen = target;
  }
  if (list) std::_Exit(0);
  if (!chosen.run) {
    std::cerr << "--target=NAME must be one of the names that --list prints\n";
    std::_Exit(2);
  }
  const std::filesystem::path folder = Flag(arguments, "--seeds=");
  for (size_t i = 0; i < chosen.seeds.size() && !folder.empty(); ++i) {
    std::ofstream(folder / ("seed-" + std::to_string(i)), std::ios::binary) << chosen.seeds[i];
  }
}

}  // namespace
}  // namespace waypost::fuzz

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  waypost::fuzz::Start({*argv, static_cast<size_t>(*argc)});
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const auto verdict = waypost::fuzz::chosen.run({reinterpret_cast<const char*>(data), size});
  if (verdict.ok()) return 0;
  std::cerr << "Finding: " << verdict.status().message() << '\n';
  std::abort();
}
