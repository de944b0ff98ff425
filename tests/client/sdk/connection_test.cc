#include <grpcpp/server_builder.h>
#include <grpcpp/server_posix.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>
#include <thread>

#include "tests/support/loopback.h"
#include "tests/support/server/served_test.h"
#include "waypost/v1/graph_service.grpc.pb.h"

namespace waypost::testing {
namespace {

// A server that hangs up on its first connections, and is slow to greet the rest.
class ShakyServer final : public v1::GraphService::Service {
 public:
  ShakyServer(int hang_ups, std::chrono::milliseconds delay)
      : hang_ups_(hang_ups),
        delay_(delay),
        server_(grpc::ServerBuilder().RegisterService(this).BuildAndStart()) {
    if (listen(listener_, SOMAXCONN) != 0) {
      throw std::system_error(errno, std::generic_category(), "listen");
    }
    acceptor_ = std::thread([this] { AcceptAll(); });
  }

  ~ShakyServer() override {
    shutdown(listener_, SHUT_RDWR);
    acceptor_.join();
    close(listener_);
    server_->Shutdown();
  }

  const std::string& address() const { return address_; }
  void StopHangingUp() { hang_ups_ = 0; }

  grpc::Status DescribeServer(grpc::ServerContext* /*context*/,
                              const v1::DescribeServerRequest* request,
                              v1::ServerInfo* info) override {
    ++(request->brief() ? brief_descriptions : full_descriptions);
    if (refusals-- > 0) return {grpc::StatusCode::UNAVAILABLE, "the store cannot be reached"};
    info->set_version("shaky");
    return grpc::Status::OK;
  }

  std::atomic<int> refusals = 0;
  std::atomic<int> brief_descriptions = 0;
  std::atomic<int> full_descriptions = 0;

 private:
  void AcceptAll() {
    while (true) {
      const int peer = accept4(listener_, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
      if (peer < 0) return;
      if (hang_ups_-- > 0) {
        close(peer);
      } else {
        std::this_thread::sleep_for(delay_);
        grpc::AddInsecureChannelFromFd(server_.get(), peer);
      }
    }
  }

  std::atomic<int> hang_ups_;
  const std::chrono::milliseconds delay_;
  const std::unique_ptr<grpc::Server> server_;
  const int listener_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const std::string address_ = "127.0.0.1:" + std::to_string(BindToFreePort(listener_));
  std::thread acceptor_;
};

TEST(ConnectionTest, OneFailedAttemptToConnectDoesNotFailTheCall) {
  const ShakyServer server(/*hang_ups=*/1, std::chrono::milliseconds(0));
  Client client(PatientOptions(server.address()));
  EXPECT_EQ(Must(client.DescribeServer()).version(), "shaky");
}

TEST(ConnectionTest, AServerThatIsBackIsAwaitedThoughSlowToGreet) {
  ShakyServer server(/*hang_ups=*/1'000'000, std::chrono::milliseconds(600));
  Client client(PatientOptions(server.address()));
  EXPECT_EQ(client.DescribeServer().status(),
            absl::UnavailableError("no server answers at " + server.address()));
  server.StopHangingUp();
  EXPECT_EQ(Must(client.DescribeServer()).version(), "shaky");
}

// Of eight replicas, a hundred picks all miss a given one about once in a million times.
TEST(ConnectionTest, AReadIsTriedOftenEnoughToFindTheOneReplicaThatCanAnswer) {
  ShakyServer server(/*hang_ups=*/0, std::chrono::milliseconds(0));
  server.refusals = 100;
  ClientOptions options = PatientOptions(server.address());
  options.retry_time *= 5;  // For a busy machine.
  Client client(options);
  EXPECT_EQ(Must(client.DescribeServer()).version(), "shaky");
  EXPECT_EQ(server.full_descriptions, 101);
}

TEST(ConnectionTest, TheProbeBeforeAWriteDoesNotAskForCounters) {
  const ShakyServer server(/*hang_ups=*/0, std::chrono::milliseconds(0));
  Client client(PatientOptions(server.address()));
  EXPECT_EQ(client.Fork("keep", "party").status().code(), absl::StatusCode::kUnimplemented);
  EXPECT_EQ(server.brief_descriptions, 1);
  EXPECT_EQ(server.full_descriptions, 0);
}

TEST(ConnectionTest, AMalformedAddressIsNotAwaitedUntilTheDeadline) {
  Client client(PatientOptions("ipv4:nonsense"));
  EXPECT_EQ(client.DescribeServer().status(),
            absl::UnavailableError("no server answers at ipv4:nonsense"));
}

}  // namespace
}  // namespace waypost::testing
