// What goes wrong with a data directory.

#include <sqlite3.h>
#include <sys/resource.h>

#include <csignal>
#include <fstream>
#include <random>

#include "tests/operations/cluster.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class StorageFaultTest : public ::testing::Test {
 protected:
  StorageFaultTest() {
    Start();
    for (const char* name : {"first", "second"}) {
      Must(node_->client.UploadGraph(name, DrawGrid({".....", "....."})));
      Must(node_->client.Edit(name, {edits::SetCost(edits::Cells(2, 0, 1, 2), 3)}));
    }
  }

  void Start() { node_.emplace(std::vector<std::string>{"--data-dir", data_.path()}); }
  void Stop() {
    node_->server.Signal(SIGTERM);
    ASSERT_EQ(node_->server.Wait(), 0);
  }
  std::string File() const { return data_.path() / "waypost.db"; }

  // Stops the server first.
  void RunSql(const std::string& sql) {
    node_.reset();
    sqlite3* database = nullptr;
    sqlite3_open(File().c_str(), &database);
    EXPECT_EQ(sqlite3_exec(database, sql.c_str(), nullptr, nullptr, nullptr), SQLITE_OK) << sql;
    sqlite3_close(database);
  }

  absl::StatusOr<v1::PathReply> Cross(const std::string& name) {
    return node_->client.FindPath(MakeQuery(name, At(0, 0), At(4, 0)));
  }

  void LimitFileSize(rlim_t bytes) {
    const rlimit limit{bytes, RLIM_INFINITY};
    ASSERT_EQ(prlimit(node_->server.pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
  }

  TemporaryFolder data_;
  std::optional<Node> node_;
};

TEST_F(StorageFaultTest, FullDiskRefusesTheWriteAndServesOn) {
  v1::Graph noise = DrawGrid(std::vector(600, std::string(600, '.')));
  std::mt19937 random(1);
  for (v1::GridRow& row : *noise.mutable_grid()->mutable_rows()) {
    for (int x = 0; x < 600; ++x) row.add_costs(std::uniform_real_distribution(1.0, 9.0)(random));
  }
  LimitFileSize(512 << 10);
  const absl::Status refused = node_->client.UploadGraph("first", noise).status();
  EXPECT_TRUE(absl::IsResourceExhausted(refused)) << refused;
  EXPECT_THAT(std::string(refused.message()), HasSubstr("disk is full"));
  EXPECT_EQ(Must(Cross("first")).cost(), 6);

  LimitFileSize(4096);
  const v1::Edit wall = edits::Block(edits::Cells(2, 0, 1, 2));
  EXPECT_TRUE(absl::IsResourceExhausted(node_->client.Edit("first", {wall}).status()));
  EXPECT_EQ(Must(Cross("first")).cost(), 6);

  LimitFileSize(RLIM_INFINITY);
  EXPECT_EQ(Must(node_->client.Edit("second", {wall})).version(), 3);
  Start();
  EXPECT_EQ(Must(Cross("first")).cost(), 6);
  EXPECT_EQ(Must(Cross("second")).outcome(), v1::OUTCOME_UNREACHABLE);
}

TEST_F(StorageFaultTest, AfterAStopTheOneFileHoldsEverything) {
  Stop();
  const TemporaryFolder copy;
  std::filesystem::copy(File(), copy.path());
  Node other({"--data-dir", copy.path()});
  EXPECT_EQ(Must(other.client.DescribeGraph("second")).version(), 2);
}

TEST_F(StorageFaultTest, ZeroedPageLeavesTheOtherGraphsToBeBackedUp) {
  Must(node_->client.UploadGraph("unedited", DrawGrid({"....."})));
  // This moves the log's rows, and no others, to the page before the file's last.
  RunSql(
      "ALTER TABLE waypost_log RENAME TO old_log;"
      "CREATE TABLE waypost_log (line, step, checksum, bytes, PRIMARY KEY (line, step));"
      "INSERT INTO waypost_log SELECT * FROM old_log");
  constexpr size_t kPage = 4096;
  std::fstream(File(), std::ios::in | std::ios::out | std::ios::binary)
          .seekp(-2 * int{kPage}, std::ios::end)
      << std::string(kPage, '\0');
  Start();
  EXPECT_TRUE(absl::IsDataLoss(Cross("first").status()));
  const TemporaryFolder backups;
  const std::string file = backups.path() / "all";
  EXPECT_THAT(node_->Waypost({"backup", file}).err, HasSubstr("left out: first, second"));
  EXPECT_EQ(Node({}).Waypost({"restore", file}).out, "Restored 1 graph\n");
}

TEST(StorageSettingsTest, MistakesStopTheServer) {
  const ProgramResult url = TryToStart({"--data-dir=postgresql://user:secret@127.0.0.1/db"});
  EXPECT_THAT(url, Fails(2, "--store"));
  EXPECT_THAT(url.err, ::testing::Not(HasSubstr("secret")));
  EXPECT_THAT(TryToStart({"--graph-budget-bytes=2GiB", "--max-memory-bytes=1GiB"}),
              Fails(2, "must be under"));
}

class DamageTest : public StorageFaultTest, public ::testing::WithParamInterface<const char*> {};

TEST_P(DamageTest, IsReportedByNameAndLeftInPlaceWhileOthersLoad) {
  RunSql(GetParam());
  for (int start = 0; start < 2; ++start) {
    Start();
    EXPECT_THAT(node_->server.log(), HasSubstr("\"first\" is damaged"));
    EXPECT_TRUE(absl::IsDataLoss(Cross("first").status()));
    EXPECT_EQ(Must(Cross("second")).cost(), 6);
    EXPECT_THAT(node_->Waypost({"list"}).out, HasSubstr("DAMAGED"));
  }
  const TemporaryFolder backups;
  const ProgramResult backup = node_->Waypost({"backup", backups.path() / "all"});
  EXPECT_EQ(backup.exit_status, 1);
  EXPECT_THAT(backup.err, HasSubstr("left out: first"));

  Must(node_->client.UploadGraph("first", DrawGrid({"....."})));
  Start();
  EXPECT_EQ(Must(Cross("first")).cost(), 4);
}

INSTANTIATE_TEST_SUITE_P(
    Records, DamageTest,
    ::testing::Values("UPDATE waypost_parts SET bytes = zeroblob(length(bytes))"
                      " WHERE layer = (SELECT layer FROM waypost_graphs WHERE name = 'first')",
                      "DELETE FROM waypost_log"
                      " WHERE line = (SELECT line FROM waypost_graphs WHERE name = 'first')",
                      "UPDATE waypost_graphs SET version = 9 WHERE name = 'first'"));

TEST_F(StorageFaultTest, NewerFormatStopsTheServerAndIsLeftAlone) {
  RunSql("UPDATE waypost_store SET format = 6");
  const std::string before = ReadFile(File());
  EXPECT_THAT(TryToStart({"--data-dir", data_.path()}),
              Fails(1, "is in format 6, but this server reads only formats 1 to 5"));
  EXPECT_TRUE(ReadFile(File()) == before);
}

TEST_F(StorageFaultTest, DirectoryInUseStopsTheSecondServer) {
  EXPECT_THAT(TryToStart({"--data-dir", data_.path()}), Fails(1, "in use by another server"));
  EXPECT_EQ(Must(Cross("first")).cost(), 6);
}

TEST_F(StorageFaultTest, FileThatIsNoStoreIsNamedAndLeftAlone) {
  const TemporaryFolder other;
  const std::string text(8192, 'x');
  const std::string file = other.Write("waypost.db", text);
  EXPECT_THAT(TryToStart({"--data-dir", other.path()}), Fails(1, file));
  EXPECT_TRUE(ReadFile(file) == text);
  EXPECT_THAT(TryToStart({"--data-dir", file}), Fails(1, "cannot use the data directory"));
}

TEST_F(StorageFaultTest, UsersTextStaysText) {
  const std::string name = "a/../../b:--";
  const std::string text = "'); DROP TABLE waypost_graphs; -- $1 ?";
  Must(node_->client.Fork("first", name));
  const v1::Edit door = edits::PutDoor("gate", {edits::Cells(2, 0, 1, 2)});
  Must(node_->client.Edit(name, {door}, {.idempotency_key = text}));
  Start();
  EXPECT_TRUE(Must(node_->client.Edit(name, {door}, {.idempotency_key = text})).already_applied());
  for (const auto& entry : std::filesystem::directory_iterator(data_.path())) {
    EXPECT_THAT(entry.path().filename().string(),
                ::testing::MatchesRegex("lock|last-commit|reserve|waypost.db(-wal|-shm)?"));
  }
}

TEST(InMemoryTest, WritesNothingAndHasNoBackup) {
  const TemporaryFolder data;
  Node node({"--data-dir", data.path(), "--in-memory"});
  Must(node.client.UploadGraph("first", DrawGrid({"....."})));
  EXPECT_THAT(node.Waypost({"backup", data.path() / "all"}),
              AllOf(Fails(1, "--in-memory"), Fails(1, "no store")));
  EXPECT_TRUE(std::filesystem::is_empty(data.path()));
}

TEST_F(StorageFaultTest, ADatabaseCutToNothingStopsTheServerAndKeepsItsLog) {
  node_.reset();
  const std::string log = ReadFile(File() + "-wal");
  std::filesystem::resize_file(File(), 0);
  EXPECT_THAT(TryToStart({"--data-dir", data_.path()}),
              AllOf(Fails(1, "cut to 0 bytes"), Fails(1, "waypost restore")));
  EXPECT_TRUE(ReadFile(File() + "-wal") == log);
}

TEST_F(StorageFaultTest, ALogThatLostAnAcknowledgedWriteStopsTheServerUntilThatIsAccepted) {
  const std::string log = File() + "-wal";
  const uintmax_t before = std::filesystem::file_size(log);
  Must(node_->client.UploadGraph("third", DrawGrid({"....."})));
  node_.reset();
  std::filesystem::resize_file(log, before + 100);
  const std::string marker = data_.path() / "last-commit";
  EXPECT_THAT(TryToStart({"--data-dir", data_.path()}),
              AllOf(Fails(1, "was acknowledged"), Fails(1, "waypost restore"),
                    Fails(1, "delete " + marker)));
  std::filesystem::remove(marker);
  Start();
  EXPECT_EQ(Must(node_->client.ListGraphs()).size(), 2);
}

TEST_F(StorageFaultTest, ADatabaseCutByAPageNamesTheWayBack) {
  Stop();
  std::filesystem::resize_file(File(), std::filesystem::file_size(File()) - 4096);
  EXPECT_THAT(TryToStart({"--data-dir", data_.path()}), Fails(1, "waypost restore"));
}

TEST_F(StorageFaultTest, AfterAStopAnOlderCopyMayBePutBack) {
  Stop();
  const std::string copy = ReadFile(File());
  Start();
  Must(node_->client.UploadGraph("third", DrawGrid({"....."})));
  Stop();
  data_.Write("waypost.db", copy);
  Start();
  EXPECT_EQ(Must(node_->client.ListGraphs()).size(), 2);
}

TEST_F(StorageFaultTest, OtherUsersCannotReadTheStore) {
  using std::filesystem::perms;
  const auto expect_closed = [&] {
    for (const auto& entry : std::filesystem::directory_iterator(data_.path())) {
      EXPECT_EQ(entry.status().permissions() & perms::others_all, perms::none) << entry.path();
    }
  };
  expect_closed();
  node_.reset();
  // As the first release left it.
  std::filesystem::permissions(File(), perms::others_read, std::filesystem::perm_options::add);
  Start();
  expect_closed();
}

}  // namespace
}  // namespace waypost::testing
