#pragma once

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <string_view>

namespace waypost::cli {

// What an output is shown on. The size is for one that is not a terminal, or does not tell.
struct Terminal {
  bool interactive = false;
  bool colour = false;
  int columns = 80;
  int rows = 50;
};

inline Terminal TerminalOf(int descriptor) {
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets any.
    return std::string_view(value == nullptr ? "" : value);
  };
  Terminal terminal;
  terminal.interactive = isatty(descriptor) == 1 && variable("TERM") != "dumb";
  terminal.colour = terminal.interactive && variable("NO_COLOR").empty();
  winsize size{};
  if (ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 && size.ws_row > 0) {
    terminal.columns = size.ws_col;
    terminal.rows = size.ws_row;
  }
  return terminal;
}

}  // namespace waypost::cli
