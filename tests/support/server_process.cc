#include "tests/support/server_process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <system_error>
#include <thread>
#include <utility>

#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

// Turns a hang into a failure that shows the log. Far longer than anything should take.
constexpr std::chrono::minutes kPatience{10};

std::vector<char*> NullTerminated(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

bool Redirect(int descriptor, const char* path) {
  return dup2(open(path, O_RDWR | O_CLOEXEC), descriptor) == descriptor;
}

std::vector<std::string> ServerCommand(const ServerSetup& setup, const std::string& data_dir) {
  std::vector<std::string> argv = {ProgramPath("waypost-server"), "--listen",
                                   "127.0.0.1:" + std::to_string(setup.port), "--data-dir",
                                   data_dir};
  argv.insert(argv.end(), setup.flags.begin(), setup.flags.end());
  return argv;
}

}  // namespace

bool PollUntil(const std::function<bool()>& condition) {
  const auto give_up = std::chrono::steady_clock::now() + kPatience;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > give_up) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

std::string ProgramPath(std::string_view name) {
  return std::filesystem::path(WAYPOST_BIN_DIR) / name;
}

TemporaryFolder::TemporaryFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "waypost-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), pattern);
  }
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::Write(std::string_view name, std::string_view bytes) const {
  std::string file = path_ / name;
  if (!(std::ofstream(file, std::ios::binary) << bytes << std::flush)) {
    throw std::runtime_error("cannot write " + file);
  }
  return file;
}

Process::Process(std::vector<std::string> argv, std::vector<std::string> environment) {
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("WAYPOST_")) environment.emplace_back(*variable);
  }
  // Files, unlike pipes, never stall a program whose output nobody reads.
  const std::string out_file = output_.Write("out", "");
  const std::string log_file = output_.Write("log", "");
  const std::vector<char*> arguments = NullTerminated(argv);
  const std::vector<char*> variables = NullTerminated(environment);
  const pid_t parent = getpid();

  pid_ = fork();
  if (pid_ < 0) throw std::system_error(errno, std::generic_category(), "fork");
  if (pid_ > 0) return;
  // The parent has other threads, so the child must not allocate.
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
      Redirect(STDIN_FILENO, "/dev/null") && Redirect(STDOUT_FILENO, out_file.c_str()) &&
      Redirect(STDERR_FILENO, log_file.c_str())) {
    execve(arguments[0], arguments.data(), variables.data());
  }
  _exit(127);
}

Process::~Process() {
  if (exit_status_) return;
  Signal(SIGKILL);
  waitpid(pid_, nullptr, 0);
}

void Process::Signal(int signal) const {
  // Once the program is reaped, its id may be another's.
  if (!exit_status_) kill(pid_, signal);
}

bool Process::HasEnded() {
  int status = 0;
  if (!exit_status_ && waitpid(pid_, &status, WNOHANG) == pid_) {
    exit_status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return exit_status_.has_value();
}

int Process::Wait() {
  if (!PollUntil([this] { return HasEnded(); })) {
    throw std::runtime_error("the program did not end; its log:\n" + log());
  }
  return *exit_status_;
}

std::string Process::out() const { return ReadFile(output_.path() / "out"); }

std::string Process::log() const { return ReadFile(output_.path() / "log"); }

std::string Process::WaitForLog(std::string_view text) {
  std::optional<std::string> rest;
  PollUntil([&] {
    const bool ended = HasEnded();
    const std::string lines = log();
    const size_t start = lines.find(text);
    const size_t end = lines.find('\n', start);
    if (end == std::string::npos) return ended;
    rest = lines.substr(start + text.size(), end - start - text.size());
    return true;
  });
  if (!rest) throw std::runtime_error("\"" + std::string(text) + "\" is not in the log:\n" + log());
  return *rest;
}

ProgramResult RunProgram(std::vector<std::string> argv, std::vector<std::string> environment) {
  const std::string program = argv.front();
  Process process(std::move(argv), std::move(environment));
  const int exit_status = process.Wait();
  // Many tests check only the output, and the cause of a rare failure must not be lost.
  if (exit_status != 0) std::cerr << program << " gave " << exit_status << ": " << process.log();
  return {exit_status, process.out(), process.log()};
}

ServerProcess::ServerProcess(const ServerSetup& setup)
    : Process(ServerCommand(setup, path()), setup.environment),
      address_(WaitForLog("listening on ")) {}

int ServerProcess::port() const { return std::stoi(address_.substr(address_.rfind(':') + 1)); }

}  // namespace waypost::testing
