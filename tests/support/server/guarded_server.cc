#include "tests/support/server/guarded_server.h"

#include <fstream>

#include "absl/strings/str_cat.h"

namespace waypost::testing {

ProgramResult RunServerWith(std::vector<std::string> flags) {
  const TemporaryFolder data;
  flags.insert(flags.begin(),
               {ProgramPath("waypost-server"), "--listen=127.0.0.1:0", "--data-dir", data.path()});
  return RunProgram(flags);
}

void GuardedTest::Start(const std::vector<std::string>& flags,
                        const std::vector<std::string>& environment) {
  const std::string tokens =
      folder_.Write("tokens", absl::StrCat("admin read-write * ", kAdmin, "\nreader read-only * ",
                                           kReader, "\neurope read-write eu/* ", kEurope,
                                           "\namerica read-write us/* ", kAmerica, "\n"));
  ServerSetup setup = {{"--tokens", tokens, "--http=127.0.0.1:0"}, environment};
  setup.flags.insert(setup.flags.end(), flags.begin(), flags.end());
  http_ = server_.emplace(setup).WaitForLog("serving HTTP on ");
  Must(As(kAdmin)->UploadGraph("eu/yard", DrawGrid({".....", "#####", "....."})));
}

std::unique_ptr<Client> GuardedTest::As(const std::string& token) const {
  ClientOptions options = PatientOptions(server_->address());
  options.credentials.token = token;
  return std::make_unique<Client>(options);
}

ProgramResult GuardedTest::Waypost(const std::string& token, std::vector<std::string> words) const {
  words.insert(words.begin(), {ProgramPath("waypost"), "--server", server_->address()});
  return RunProgram(words, {"WAYPOST_TOKEN=" + token});
}

httplib::Response GuardedTest::Get(const std::string& path, const std::string& token,
                                   httplib::Headers headers) const {
  httplib::Client client("http://" + http_);
  client.set_read_timeout(kPatience);
  if (!token.empty()) headers.emplace("Authorization", "Bearer " + token);
  const httplib::Result result = client.Get(path, headers);
  if (!result) throw std::runtime_error("no reply to GET " + path);
  return *result;
}

double GuardedTest::Metric(const std::string& series) const {
  for (const std::string& line : Lines(Get("/metrics", kAdmin).body)) {
    if (line.starts_with(series + " ")) return std::stod(line.substr(series.size()));
  }
  return 0;
}

uint64_t GuardedTest::PeakMemory() const {
  std::ifstream status(absl::StrCat("/proc/", server_->pid(), "/status"));
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return std::stoull(line.substr(6)) << 10;
  }
  throw std::runtime_error("the server is gone: " + server_->log());
}

}  // namespace waypost::testing
