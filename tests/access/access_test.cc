#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "server/access/access_control.h"
#include "server/access/token_file.h"
#include "tests/support/server_process.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

const std::string kSomeToken = "secret-0123456789-0123456789";

std::string TokenFileError(const std::string& text) {
  std::string message(ParseTokenFile(text).status().message());
  EXPECT_THAT(message, ::testing::Not(HasSubstr("secret")));
  return message;
}

TEST(TokenFileTest, ReadsAFileAsEditorsSaveIt) {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    const auto entries = ParseTokenFile("\xef\xbb\xbf# NAME ROLE GRAPHS TOKEN" + end + end +
                                        "  eu\tread-only eu/*  " + kSomeToken + " # Old." + end +
                                        "ops read-write * " + kSomeToken + "+/=");
    ASSERT_TRUE(entries.ok()) << entries.status();
    ASSERT_EQ(entries->size(), 2);
    EXPECT_EQ(entries->at(0).token, kSomeToken);
    EXPECT_EQ(entries->at(0).rights, (Rights{"eu", true, "eu/"}));
    EXPECT_EQ(entries->at(1).rights, (Rights{"ops", false, ""}));
  }
}

TEST(TokenFileTest, NamesTheLineAndColumnButNeverTheToken) {
  EXPECT_THAT(TokenFileError("\n" + kSomeToken), HasSubstr("line 2: it needs the 4 columns"));
  EXPECT_THAT(TokenFileError(kSomeToken + " read-only * a"), HasSubstr("NAME"));
  EXPECT_THAT(TokenFileError("a readonly * " + kSomeToken), HasSubstr("ROLE"));
  EXPECT_THAT(TokenFileError("a read-only eu/ " + kSomeToken), HasSubstr("GRAPHS"));
  EXPECT_THAT(TokenFileError("a read-only */eu* " + kSomeToken), HasSubstr("GRAPHS"));
  EXPECT_THAT(TokenFileError("a read-only * secret"), HasSubstr("TOKEN must be 24"));
  EXPECT_THAT(TokenFileError("a read-only * " + kSomeToken + "\nb read-write * " + kSomeToken),
              HasSubstr("also on line 1"));
  EXPECT_THAT(TokenFileError({"a\0 \0", 4}), HasSubstr("UTF-16"));
}

TEST(AccessControlTest, TokensWithoutTlsMayLeaveLoopbackOnlyByTheFlag) {
  const TemporaryFolder folder;
  AccessOptions options;
  options.tokens_file = folder.Write("tokens", "a read-only * " + kSomeToken);
  const auto expose = [&] {
    return AccessControl::Load(options).value()->CheckExposure("--listen", "0.0.0.0:1");
  };
  EXPECT_THAT(expose().ToString(), HasSubstr("with no TLS;"));
  options.insecure = true;
  EXPECT_TRUE(expose().ok());
}

TEST(AccessControlTest, TakesOnlyTheWholeTokenAsABearer) {
  const TemporaryFolder folder;
  AccessOptions options;
  options.tokens_file = folder.Write("tokens", "a read-only * " + kSomeToken);
  const auto access = AccessControl::Load(options).value();
  EXPECT_TRUE(access->Authenticate("bearer " + kSomeToken).ok());
  for (const std::string& header : {kSomeToken, "Basic " + kSomeToken, "Bearer " + kSomeToken + "0",
                                    "Bearer " + kSomeToken.substr(1), std::string("Bearer ")}) {
    EXPECT_TRUE(absl::IsUnauthenticated(access->Authenticate(header).status())) << header;
  }
}

}  // namespace
}  // namespace waypost::testing
