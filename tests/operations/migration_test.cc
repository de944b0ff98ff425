// Opening a store of format 1 that has navmeshes.

#include <array>
#include <chrono>
#include <csignal>
#include <random>
#include <set>
#include <thread>

#include "absl/strings/str_cat.h"
#include "server/store/packing.h"
#include "server/store/store.h"
#include "tests/operations/cluster.h"
#include "tests/operations/frozen_navmeshes.h"

namespace waypost::testing {
namespace {

// The numbers that the images of navmeshes start with.
constexpr char kOldImage = 2;
constexpr char kNewImage = 3;

struct StoreCensus {
  uint64_t format = 0;
  int old_images = 0;
  int new_images = 0;
  int damaged_images = 0;

  bool operator==(const StoreCensus&) const = default;
};

void PrintTo(const StoreCensus& census, std::ostream* out) {
  *out << "format " << census.format << " with " << census.old_images << " old, "
       << census.new_images << " new and " << census.damaged_images << " damaged images";
}

// Runs on SQLite, and on PostgreSQL if the parameter is set.
class MigrationTest : public ::testing::TestWithParam<bool> {
 protected:
  MigrationTest() {
    if (GetParam()) postgres_.emplace();
  }

  std::vector<std::string> Flags() const {
    if (postgres_) return {"--store", postgres_->Url(), "--index-budget-bytes=0"};
    return {"--data-dir", data_.path(), "--index-budget-bytes=0"};
  }
  std::vector<std::string> ServerWords() const {
    std::vector<std::string> words = Flags();
    words.insert(words.begin(), {ProgramPath("waypost-server"), "--listen=127.0.0.1:0"});
    return words;
  }
  std::unique_ptr<store::Database> Open() const {
    return Must(postgres_ ? store::OpenPostgres(postgres_->Url())
                          : store::OpenSqlite(data_.path()));
  }
  void RunSql(const char* sql) const {
    const auto database = Open();
    Must(Must(database->Connect())->Query(sql));
  }

  // Makes the store that of format-1-navmeshes, with further uploads of "hills". The tables are the
  // same in both formats, and a commit does not look into the bytes that it stores.
  void Fill(int copies = 0) const {
    const TemporaryFolder original;
    std::filesystem::copy(Frozen("format-1-navmeshes") / "waypost.db", original.path());
    const auto from = Must(store::OpenSqlite(original.path()));
    const auto connection = Must(from->Connect());
    store::Reader reader(*connection);
    std::vector<store::Write> writes;
    std::set<uint64_t> taken{0};
    for (const store::Row& row : Must(connection->Query("SELECT name FROM waypost_graphs"))) {
      store::Write& write = writes.emplace_back();
      write.head = Must(reader.FindHead(row[0].bytes)).value();
      for (uint64_t id = write.head.layer; taken.insert(id).second; id = write.layers[0].parent) {
        write.layers.insert(write.layers.begin(), Must(reader.ReadLayer(id)));
      }
      write.log = Must(reader.ReadLog(write.head, write.head.layer_step));
      write.keys = Must(reader.ReadKeys(write.head.history));
    }
    const store::Head hills = Must(reader.FindHead("hills")).value();
    for (int i = 0; i < copies; ++i) {
      store::Write& write = writes.emplace_back();
      write.head = hills;
      write.head.name = absl::StrCat("copy/", i);
      write.head.history = write.head.layer = write.head.origin = store::NewStoreId();
      write.layers = {{write.head.layer, 0, Must(reader.ReadLayer(hills.layer)).bytes}};
      write.log = Must(reader.ReadLog(hills, hills.layer_step));
    }
    ASSERT_EQ(Must(store::Store::Open(Open()))->Commit(writes), absl::OkStatus());
    RunSql("UPDATE waypost_store SET format = 1");
  }

  void Empty() const {
    for (const char* sql :
         {"DELETE FROM waypost_graphs", "DELETE FROM waypost_layers", "DELETE FROM waypost_parts",
          "DELETE FROM waypost_log", "DELETE FROM waypost_keys"}) {
      RunSql(sql);
    }
  }

  void ExpectServed() const {
    Node node(Flags());
    ExpectFrozenNavmeshes(node.client);
  }

  StoreCensus Census() const {
    const auto database = Open();
    const auto connection = Must(database->Connect());
    EXPECT_TRUE(connection->Begin(store::DatabaseConnection::Purpose::kRead).ok());
    StoreCensus census{Must(connection->Query("SELECT format FROM waypost_store"))[0][0].number};
    for (const store::Row& row :
         Must(connection->Query("SELECT id FROM waypost_layers WHERE parent = 0"))) {
      const auto layer = store::Reader(*connection).ReadLayer(row[0].number);
      const char tag = layer.ok() ? Must(store::Unpack(layer->bytes)).front() : '\0';
      ++(tag == kOldImage   ? census.old_images
         : tag == kNewImage ? census.new_images
                            : census.damaged_images);
    }
    return census;
  }

 private:
  TemporaryFolder data_;
  std::optional<Postgres> postgres_;
};

TEST_P(MigrationTest, RewritesTheImagesAndKeepsAllElse) {
  Fill();
  ASSERT_EQ(Census(), (StoreCensus{1, 2, 0}));
  for (int start = 0; start < 2; ++start) {
    ExpectServed();
    EXPECT_EQ(Census(), (StoreCensus{5, 0, 2}));
  }
}

TEST_P(MigrationTest, RestoringAnOldBackupStoresNewImages) {
  {
    Node node(Flags());
    Must(node.client.Restore(Frozen("format-1-navmeshes") / "backup.waypost"));
    ExpectFrozenNavmeshes(node.client);
  }
  EXPECT_EQ(Census(), (StoreCensus{5, 0, 2}));
}

TEST_P(MigrationTest, LeavesADamagedLayerAndMigratesTheRest) {
  Fill();
  RunSql(
      "UPDATE waypost_parts SET checksum = checksum + 1"
      " WHERE layer = (SELECT layer FROM waypost_graphs WHERE name = 'ledge')");
  {
    Node node(Flags());
    EXPECT_THAT(node.server.log(), ::testing::HasSubstr("\"ledge\" is damaged"));
    ExpectFrozenDownload(node.client, "raid/wing/boss", "format-1-navmeshes");
  }
  EXPECT_EQ(Census(), (StoreCensus{5, 0, 1, 1}));

  // Once it is mended, its old image is read as it is.
  RunSql(
      "UPDATE waypost_parts SET checksum = checksum - 1"
      " WHERE layer = (SELECT layer FROM waypost_graphs WHERE name = 'ledge')");
  ExpectServed();
}

// The delay grows after a kill that came before the commit, and shrinks after one that came later.
// So on any machine the kills sweep through the migration, and then gather round its commit.
TEST_P(MigrationTest, KillLeavesTheOldStoreOrTheNew) {
  constexpr int kCopies = 60;
  constexpr StoreCensus kBefore{1, kCopies + 2, 0};
  constexpr StoreCensus kAfter{5, 0, kCopies + 2};
  Fill(kCopies);
  std::mt19937 random(1);
  std::chrono::duration<double, std::milli> delay(10);
  int kills = 0;
  for (int commits = 0; commits < 5; ++kills) {
    ASSERT_LT(delay.count(), 60'000) << "the migration never ends";
    Process server(ServerWords());
    std::this_thread::sleep_for(delay);
    server.Signal(SIGKILL);
    ASSERT_EQ(server.Wait(), 128 + SIGKILL) << server.log();
    const StoreCensus census = Census();
    if (census == kBefore) {
      delay *= std::uniform_real_distribution(1.0, 1.2)(random);
      continue;
    }
    ASSERT_EQ(census, kAfter);
    {
      Node node(Flags());
      ExpectFrozenNavmeshes(node.client);
      EXPECT_EQ(Must(node.client.ListGraphs("copy/")).size(), kCopies);
    }
    ++commits;
    delay *= 0.6;
    Empty();
    Fill(kCopies);
  }
  std::cout << kills << " kills, of which 5 came after the commit\n";
}

INSTANTIATE_TEST_SUITE_P(Stores, MigrationTest, ::testing::Bool(),
                         [](const auto& store) { return store.param ? "Postgres" : "Sqlite"; });

using SharedMigrationTest = MigrationTest;

TEST_P(SharedMigrationTest, ReplicasThatStartTogetherAllServe) {
  Fill(100);
  std::array<std::optional<Process>, 3> replicas;
  for (std::optional<Process>& replica : replicas) replica.emplace(ServerWords());
  for (std::optional<Process>& replica : replicas) {
    Client client(PatientOptions(replica->WaitForLog("listening on ")));
    ExpectFrozenNavmeshes(client);
  }
  EXPECT_EQ(Census(), (StoreCensus{5, 0, 102}));
}

INSTANTIATE_TEST_SUITE_P(Postgres, SharedMigrationTest, ::testing::Values(true));

}  // namespace
}  // namespace waypost::testing
