#include "server/store/migration.h"

#include <map>
#include <new>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/store/image/graph_image.h"
#include "server/store/reader.h"
#include "server/store/schema.h"
#include "server/store/transaction.h"

namespace waypost::store {
namespace {

// Layers do not change, so their new images are made before the transaction that stores them. A
// continent takes longer than PostgreSQL lets a write be idle, or other servers wait for it, and
// SQLite would not commit a transaction that had read a damaged page.
class Migration {
 public:
  Migration(DatabaseConnection& connection, uint64_t format, const Notify& notify)
      : connection_(connection), format_(format), notify_(notify) {}

  absl::Status Run() {
    Tell(false,
         absl::StrCat("migrating the store from format ", format_, " to format ", kFormatVersion));
    if (format_ > 1) return Commit(/*rewrite=*/false);
    absl::Status status = Prepare();
    if (status.ok()) status = Commit(/*rewrite=*/true);
    if (!absl::IsDataLoss(status)) return status;
    // The old images can still be read, only more slowly.
    Tell(true, absl::StrCat("the navmeshes keep their old images, since the database is damaged: ",
                            status.message()));
    connection_.Run("ROLLBACK").IgnoreError();
    return Commit(/*rewrite=*/false);
  }

 private:
  void Tell(bool trouble, const std::string& message) const {
    if (notify_) notify_(trouble, message);
  }

  absl::StatusOr<Rows> ListImages() {
    return connection_.Query("SELECT id FROM waypost_layers WHERE parent = 0");
  }

  absl::Status Prepare() {
    RETURN_IF_ERROR(connection_.Begin(DatabaseConnection::Purpose::kRead));
    ASSIGN_OR_RETURN(const Rows rows, ListImages());
    for (const Row& row : rows) RETURN_IF_ERROR(Convert(row[0].number));
    return connection_.Run("ROLLBACK");
  }

  absl::Status Convert(uint64_t id) {
    const absl::StatusOr<StoredLayer> layer = Reader(connection_).ReadLayer(id);
    absl::StatusOr<std::optional<std::string>> image =
        layer.ok() ? UpgradeImage(layer->bytes, kNoLimits) : layer.status();
    images_[id] = std::nullopt;
    if (image.ok())
      images_[id] = *std::move(image);
    else if (!absl::IsDataLoss(image.status()))
      return image.status();
    return absl::OkStatus();
  }

  absl::Status Commit(bool rewrite) {
    RETURN_IF_ERROR(connection_.Begin(DatabaseConnection::Purpose::kWrite));
    // This locks the row that every write needs.
    ASSIGN_OR_RETURN(const Rows changed,
                     connection_.Query("UPDATE waypost_store SET format = $1 WHERE format < $1"
                                       " RETURNING format",
                                       {kFormatVersion}));
    if (changed.empty()) {
      Tell(false, "another server has migrated the store");
      return connection_.Run("ROLLBACK");
    }
    RETURN_IF_ERROR(AddPortalTables(connection_));
    // Servers of the last release may have added and deleted graphs since Prepare.
    ASSIGN_OR_RETURN(const Rows rows, rewrite ? ListImages() : Rows());
    uint64_t rewritten = 0;
    for (const Row& row : rows) {
      const uint64_t id = row[0].number;
      if (!images_.contains(id)) RETURN_IF_ERROR(Convert(id));
      if (std::optional<std::string>& image = images_.at(id)) {
        RETURN_IF_ERROR(Transaction(connection_).RewriteLayer({id, 0, *std::move(image)}));
        ++rewritten;
      }
    }
    RETURN_IF_ERROR(connection_.Announce());
    RETURN_IF_ERROR(connection_.Run("COMMIT"));
    Tell(false, absl::StrCat("migrated the store; navmeshes rewritten: ", rewritten));
    return absl::OkStatus();
  }

  DatabaseConnection& connection_;
  const uint64_t format_;
  const Notify& notify_;
  // By layer. One that is to stay as it is has nothing.
  std::map<uint64_t, std::optional<std::string>> images_;
};

}  // namespace

absl::Status Migrate(DatabaseConnection& connection, uint64_t format, const Notify& notify) try {
  return Migration(connection, format, notify).Run();
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError(
      "the server has too little memory to migrate it, and left it as it was");
}

}  // namespace waypost::store
