#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "absl/container/btree_set.h"
#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "client/sdk/clock.h"
#include "client/sdk/written_versions.h"
#include "waypost/answer.h"

namespace waypost::sdk {

using AnyQuery = std::variant<v1::PathQuery, v1::SpatialQuery>;

// Empty if it has no query.
std::string FirstGraphOf(const v1::PathBatch& batch);

// Follows each submitted query from unsent to sent to answered, and sees that it gets one answer
// whatever the server does. It has no clock, thread or network of its own. Not thread-safe.
class QueryLedger {
 public:
  struct RoutedBatch {
    v1::PathBatch batch;
    // To name to the balancer. It is empty for a second try, which should reach another replica.
    std::string graph;
  };

  // With `written`, which must outlive it, queries are sent so as to see those writes.
  explicit QueryLedger(WrittenVersions* written = nullptr) : written_(written) {}

  Ticket Add(AnyQuery query, Clock::time_point deadline);
  bool Cancel(Ticket ticket);

  // Marks the oldest unsent queries as sent, and returns them. There must be some.
  //
  // A batch is answered as a whole, so one slow query could make all the others late. To prevent
  // that, the server is told to give up a little before the batch's first deadline, and the
  // queries that it gave up on are then sent alone with all the time that they have left.
  v1::PathBatch NextBatch(size_t max_size, Clock::time_point now);
  // The same for all the unsent queries, in batches that are each for one graph.
  std::vector<RoutedBatch> NextBatchesByGraph(size_t max_size, Clock::time_point now);
  // Records a reply. Returns false if it shows that the server is shutting down or lacks its store;
  // the queries that it turned away for that reason are unsent again, or with `rest` are resting.
  bool Resolve(v1::PathBatchReply& reply, bool rest = false);
  // Puts to rest the queries of a batch whose call failed.
  void Rest(uint64_t batch_id);
  // Marks the resting queries as unsent.
  void Wake();
  // Marks every sent query as unsent, after a lost connection.
  void Resend();

  // Answers with `error` the queries whose deadline is not after `time`.
  void FailUntil(Clock::time_point time, const absl::Status& error);
  std::vector<Answer> TakeAnswers() { return std::exchange(answers_, {}); }

  size_t unsent() const { return unsent_.size(); }
  size_t outstanding() const { return open_.size() + answers_.size(); }
  bool has_resting() const { return !resting_.empty(); }
  bool has_answers() const { return !answers_.empty(); }
  // The earliest deadline of an unanswered query; the end of time if there is none.
  Clock::time_point next_deadline() const;

 private:
  struct Entry {
    AnyQuery query;
    Clock::time_point deadline;
    bool send_alone = false;
    bool rested = false;
  };

  struct Sent {
    Ticket ticket;
    bool spatial;
    uint64_t stamp;  // The min_version that the SDK gave it, or 0.
  };

  // Takes a batch from the start of `waiting`.
  v1::PathBatch TakeBatch(absl::btree_set<Ticket>& waiting, size_t max_size, Clock::time_point now);
  // Forgets an unanswered query. False if there is none with that ticket.
  bool Close(Ticket ticket);

  WrittenVersions* written_;
  Ticket last_ticket_ = 0;
  uint64_t last_batch_ = 0;
  absl::flat_hash_map<Ticket, Entry> open_;
  absl::btree_set<Ticket> unsent_;
  std::vector<Ticket> resting_;  // These may have been closed since.
  absl::btree_set<std::pair<Clock::time_point, Ticket>> deadlines_;
  // By batch id. These tickets may have been closed since.
  absl::flat_hash_map<uint64_t, std::vector<Sent>> sent_;
  std::vector<Answer> answers_;
};

}  // namespace waypost::sdk
