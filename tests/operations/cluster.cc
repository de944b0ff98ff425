#include "tests/operations/cluster.h"

#include <pwd.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <utility>

#include "absl/strings/str_cat.h"
#include "tests/support/loopback.h"

namespace waypost::testing {
namespace {

std::filesystem::path PostgresPrograms() {
  for (const auto& release : std::filesystem::directory_iterator("/usr/lib/postgresql")) {
    if (std::filesystem::exists(release.path() / "bin/initdb")) return release.path() / "bin";
  }
  throw std::runtime_error("PostgreSQL is not installed");
}

}  // namespace

std::string OwnHost(int number) {
  const int id = getpid();
  return absl::StrCat("127.", 1 + (id >> 12) % 250, ".", (id >> 4) % 256, ".",
                      8 + id % 16 * 8 + number);
}

int FreePort() {
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  const int port = BindToFreePort(probe);
  close(probe);
  return port;
}

ProgramResult Node::Waypost(std::vector<std::string> words) const {
  words.insert(words.begin(), {ProgramPath("waypost"), "--server", server.address()});
  return RunProgram(words);
}

ProgramResult TryToStart(std::vector<std::string> flags) {
  flags.insert(flags.begin(), {ProgramPath("waypost-server"), "--listen=127.0.0.1:0"});
  return RunProgram(flags);
}

Postgres::Postgres() {
  const std::string password = folder_.Write("password", kPassword);
  if (geteuid() == 0) {
    const passwd* user = getpwnam("postgres");  // NOLINT(concurrency-mt-unsafe)
    if (user == nullptr || chown(folder_.path().c_str(), user->pw_uid, user->pw_gid) != 0 ||
        chown(password.c_str(), user->pw_uid, user->pw_gid) != 0) {
      throw std::runtime_error("cannot give a folder to the user postgres");
    }
  }
  const ProgramResult made =
      RunProgram(Command("initdb", {"--no-sync", "--no-locale", "--username=waypost",
                                    "--auth=scram-sha-256", "--pwfile", password}));
  if (made.exit_status != 0) throw std::runtime_error("initdb failed: " + made.err);
  Start();
}

Postgres::~Postgres() {
  if (process_) ShowLogIfFailed(*process_);
  CutOffStandby();
  Crash();
}

std::vector<std::string> Postgres::Command(const std::string& program,
                                           const std::vector<std::string>& arguments) const {
  std::vector<std::string> argv;
  // It refuses to run as root.
  if (geteuid() == 0) {
    argv = {"/usr/bin/setpriv", "--reuid=postgres", "--regid=postgres", "--init-groups",
            "--pdeathsig=QUIT"};
  }
  argv.insert(argv.end(), {PostgresPrograms() / program, "-D", folder_.path() / data_});
  argv.insert(argv.end(), arguments.begin(), arguments.end());
  return argv;
}

std::string Postgres::Url(const std::string& password) const {
  return absl::StrCat("postgresql://waypost:", password, "@", OwnHost(7), ":", port_, "/postgres");
}

void Postgres::Crash() {
  if (!process_) return;
  SignalAll(SIGCONT);
  process_->Signal(SIGQUIT);
  process_->Wait();
  process_.reset();
}

void Postgres::SignalAll(int signal) const {
  process_->Signal(signal);
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    std::ifstream stat(entry.path() / "stat");
    pid_t id = 0;
    pid_t parent = 0;
    std::string name_and_state;
    stat >> id >> name_and_state >> name_and_state >> parent;
    if (parent == process_->pid()) kill(id, signal);
  }
}

void Postgres::Start() {
  process_.emplace(Command("postgres", {"-h", OwnHost(7), "-p", std::to_string(port_), "-k", ""}));
  process_->WaitForLog("ready to accept connections");
}

void Postgres::AddStandby() {
  const std::string primary = std::exchange(data_, "standby");
  const ProgramResult copied =
      RunProgram(Command("pg_basebackup", {"--dbname", Url(), "--checkpoint=fast", "--no-sync",
                                           "--write-recovery-conf"}));
  if (copied.exit_status != 0) throw std::runtime_error("pg_basebackup failed: " + copied.err);
  standby_.emplace(Command("postgres", {"-h", OwnHost(6), "-p", std::to_string(port_), "-k", ""}));
  standby_->WaitForLog("started streaming");
  data_ = primary;
}

void Postgres::CutOffStandby() {
  if (!standby_) return;
  standby_->Signal(SIGINT);
  standby_->Wait();
  standby_.reset();
}

void Postgres::FailOver() {
  Crash();
  data_ = "standby";
  std::filesystem::remove(folder_.path() / data_ / "standby.signal");
  Start();
}

Balancer::Balancer() {
  while (http_port_ == port_) http_port_ = FreePort();
  std::vector<std::string> settings = {"WAYPOST_BIND=" + address(),
                                       absl::StrCat("WAYPOST_PORT=", port_),
                                       absl::StrCat("WAYPOST_HTTP_PORT=", http_port_)};
  for (int place = 1; place <= 4; ++place) {
    settings.push_back(absl::StrCat("WAYPOST_REPLICA_", place, "=", OwnHost(place)));
  }
  process_.emplace(std::vector<std::string>{"/usr/sbin/haproxy", "-db", "-f",
                                            WAYPOST_SOURCE_DIR "/docker/haproxy.cfg"},
                   settings);
  for (int place = 1; place <= 4; ++place) AwaitReplica(place, "DOWN");
}

std::unique_ptr<Node> Balancer::StartReplica(int place, const Postgres& database,
                                             std::vector<std::string> flags) const {
  flags.insert(flags.end(),
               {"--store", database.Url(), absl::StrCat("--listen=", OwnHost(place), ":", port_),
                absl::StrCat("--http=", OwnHost(place), ":", http_port_)});
  return std::make_unique<Node>(flags);
}

void Balancer::AwaitReplica(int place, const std::string& state) {
  process_->WaitForLog(absl::StrCat("replica-", place, " is ", state));
}

}  // namespace waypost::testing
