#include <csignal>
#include <filesystem>

#include "client/sdk/credentials.h"
#include "tests/support/server/certificates.h"
#include "tests/support/server/guarded_server.h"

namespace waypost::testing {
namespace {

class TlsTest : public ::testing::Test {
 protected:
  void Start(const KeyPair& pair, std::vector<std::string> flags = {}) {
    flags.insert(flags.end(),
                 {"--tls-cert", pair.certificate, "--tls-key", pair.key, "--http=127.0.0.1:0"});
    http_ = server_.emplace(ServerSetup{flags}).WaitForLog("serving HTTP on ");
  }

  absl::Status Ask(const Credentials& credentials) const {
    ClientOptions options = PatientOptions(server_->address());
    options.credentials = credentials;
    return Client(options).ListGraphs().status();
  }

  // The status of a GET, or 0 if there was no reply.
  int Https(const std::string& path, const KeyPair& pair = {}) const {
    httplib::Client client("https://" + http_, pair.certificate, pair.key);
    client.set_ca_cert_path(authority_.certificate());
    const httplib::Result result = client.Get(path);
    return result ? result->status : 0;
  }

  Authority authority_;
  Authority other_;
  std::optional<ServerProcess> server_;
  std::string http_;
};

TEST_F(TlsTest, BothPortsTakeOnlyTls) {
  Start(authority_.Issue("server"));
  EXPECT_EQ(Ask({.ca_file = authority_.certificate()}), absl::OkStatus());
  EXPECT_EQ(Ask({}).code(), Code::kUnavailable);
  EXPECT_EQ(Https("/metrics"), 200);
  EXPECT_FALSE(httplib::Client("http://" + http_).Get("/metrics"));
}

TEST_F(TlsTest, TheSdkChecksTheAuthorityAndTheName) {
  Start(authority_.Issue("server", "DNS:waypost.test"));
  EXPECT_EQ(Ask({.ca_file = authority_.certificate(), .server_name = "waypost.test"}),
            absl::OkStatus());
  EXPECT_THAT(Ask({.ca_file = authority_.certificate()}),
              IsRefused(Code::kUnavailable, "certificate"));
  EXPECT_THAT(Ask({.ca_file = other_.certificate(), .server_name = "waypost.test"}),
              IsRefused(Code::kUnavailable, "certificate"));
}

TEST_F(TlsTest, MutualTlsAdmitsOnlyItsOwnClients) {
  Start(authority_.Issue("server"), {"--tls-client-ca", authority_.certificate()});
  const auto ask = [&](const KeyPair& pair) {
    return Ask({.ca_file = authority_.certificate(),
                .certificate_file = pair.certificate,
                .key_file = pair.key});
  };
  const KeyPair shard = authority_.Issue("shard");
  const KeyPair outsider = other_.Issue("shard");
  EXPECT_EQ(ask(shard), absl::OkStatus());
  EXPECT_EQ(ask(outsider).code(), Code::kUnavailable);
  EXPECT_EQ(ask({}).code(), Code::kUnavailable);
  EXPECT_EQ(Https("/metrics", shard), 200);
  EXPECT_EQ(Https("/metrics", outsider), 0);
  EXPECT_EQ(Https("/metrics"), 401);
  EXPECT_EQ(Https("/readyz"), 200);
}

TEST_F(TlsTest, TheCommandUsesMutualTlsAndATokenTogether) {
  const TemporaryFolder folder;
  Start(authority_.Issue("server"),
        {"--tls-client-ca", authority_.certificate(), "--tokens",
         folder.Write("tokens", std::string("admin read-write * ") + kAdmin)});
  const KeyPair shard = authority_.Issue("shard");
  const auto run = [&](std::vector<std::string> words) {
    words.insert(words.begin(), {ProgramPath("waypost"), "--server", server_->address(),
                                 "--client-cert", shard.certificate, "--client-key", shard.key});
    return RunProgram(words, {"WAYPOST_TLS_CA=" + authority_.certificate()});
  };
  EXPECT_EQ(run({"health"}).out, "serving\n");
  EXPECT_THAT(run({"list"}), Fails(1, "needs a token"));
  EXPECT_EQ(run({"upload", "harbor", ExampleFile("harbor.map"), "--token-file",
                 folder.Write("token", kAdmin)})
                .exit_status,
            0);
}

TEST_F(TlsTest, ARenewedCertificateIsTakenWithoutARestartAndAWrongOneIsNot) {
  const KeyPair served = other_.Issue("server");
  Start(served);
  const auto replace = [](const std::string& file, const std::string& by) {
    std::filesystem::copy_file(by, file, std::filesystem::copy_options::overwrite_existing);
  };
  const KeyPair renewed = authority_.Issue("server");
  replace(served.certificate, renewed.certificate);
  server_->Signal(SIGHUP);
  server_->WaitForLog("kept the old TLS certificate");
  EXPECT_EQ(Ask({.ca_file = other_.certificate()}), absl::OkStatus());
  EXPECT_EQ(Https("/readyz"), 0);

  // It needs no signal.
  replace(served.key, renewed.key);
  server_->WaitForLog("reloaded the TLS certificate");
  EXPECT_EQ(Ask({.ca_file = authority_.certificate()}), absl::OkStatus());
  EXPECT_EQ(Https("/readyz"), 200);
}

TEST_F(TlsTest, TheSdkNamesAWrongFile) {
  const KeyPair pair = authority_.Issue("server");
  Start(pair);
  EXPECT_THAT(Ask({.ca_file = pair.key}), IsRefused(Code::kInvalidArgument, pair.key));
  EXPECT_THAT(Ask({.ca_file = pair.key + "x"}), IsRefused(Code::kInvalidArgument, "cannot read"));
  EXPECT_THAT(Ask({.key_file = pair.key}), IsRefused(Code::kInvalidArgument, "together"));
}

TEST_F(TlsTest, AWrongFileStopsTheStart) {
  const KeyPair pair = authority_.Issue("server");
  const auto run = [](const std::string& certificate, const std::string& key) {
    return RunServerWith({"--tls-cert", certificate, "--tls-key", key});
  };
  EXPECT_THAT(run(pair.key, pair.key), Fails(2, "holds no certificate"));
  EXPECT_THAT(run(pair.certificate, pair.certificate), Fails(2, "no unencrypted private key"));
  EXPECT_THAT(run(pair.certificate, other_.Issue("server").key), Fails(2, "is not the key"));
  EXPECT_THAT(RunServerWith({"--tls-client-ca", pair.certificate}), Fails(2, "needs both"));
}

TEST(ExposureTest, NeitherPortOpensBeyondLoopbackUnguarded) {
  EXPECT_THAT(RunServerWith({"--listen=0.0.0.0:0"}), Fails(2, "--insecure"));
  EXPECT_THAT(RunServerWith({"--http=0.0.0.0:0"}), Fails(2, "--insecure"));
}

TEST(ExposureTest, TheSdkKeepsATokenOffThePlainNetwork) {
  const auto allows = [](const std::string& address, Credentials credentials = {}) {
    credentials.token = kAdmin;
    return sdk::CheckToken({.address = address, .credentials = credentials}).ok();
  };
  for (const char* near : {"localhost:1", "[::1]:1", "ipv4:127.0.0.1:1,127.0.0.2:1", "unix:a"}) {
    EXPECT_TRUE(allows(near)) << near;
  }
  for (const char* far : {"waypost.test:1", "127.0.0.1.test:1", "ipv4:127.0.0.1:1,192.0.2.1:1"}) {
    EXPECT_FALSE(allows(far)) << far;
    EXPECT_TRUE(allows(far, {.tls = true})) << far;
    EXPECT_TRUE(allows(far, {.insecure = true})) << far;
  }
}

}  // namespace
}  // namespace waypost::testing
