#pragma once

// Runs the project's real programs from tests. A failure to do so throws, which fails the test.

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace waypost::testing {

// Waits until `condition` holds. Returns false after a time that only a hang reaches.
bool PollUntil(const std::function<bool()>& condition);

// The path of a program in the build's bin folder, such as "waypost".
std::string ProgramPath(std::string_view name);

// A new empty folder, removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  // Creates a file in the folder, and returns its path.
  std::string Write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

// A running program. It is killed when this object or the thread that made it ends, even by a
// crash. It has no input, and inherits no WAYPOST_* variable.
class Process {
 public:
  // `argv` starts with the program's path. Items of `environment` read NAME=value.
  explicit Process(std::vector<std::string> argv, std::vector<std::string> environment = {});
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  pid_t pid() const { return pid_; }
  void Signal(int signal) const;
  // Waits for the end. Returns the exit status, or 128 plus the number of the fatal signal.
  int Wait();
  bool HasEnded();

  // What it has written so far to standard output and standard error.
  std::string out() const;
  std::string log() const;
  // Waits until a line of standard error holds `text`, and returns the rest of that line.
  std::string WaitForLog(std::string_view text);

 private:
  TemporaryFolder output_;
  pid_t pid_ = 0;
  std::optional<int> exit_status_;
};

struct ProgramResult {
  int exit_status = 0;
  std::string out;
  std::string err;
};

// Runs a Process to its end.
ProgramResult RunProgram(std::vector<std::string> argv, std::vector<std::string> environment = {});

struct ServerSetup {
  std::vector<std::string> flags = {};
  std::vector<std::string> environment = {};
  int port = 0;  // 0 takes a free one.
};

// A waypost-server on 127.0.0.1 with a temporary data directory. It is serving once constructed.
class ServerProcess : private TemporaryFolder, public Process {
 public:
  explicit ServerProcess(const ServerSetup& setup = {});

  // HOST:PORT.
  const std::string& address() const { return address_; }
  int port() const;

 private:
  std::string address_;
};

}  // namespace waypost::testing
