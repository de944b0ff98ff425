#pragma once

#include <cstddef>
#include <optional>
#include <thread>
#include <vector>

#include "client/sdk/connection.h"
#include "client/sdk/streams/query_ledger.h"
#include "client/sdk/streams/reconnector.h"
#include "common/mutex.h"

namespace waypost::sdk {

// Carries submitted queries over StreamPaths, and opens the stream again whenever it breaks. One
// thread connects and writes, and another reads. Collect itself enforces deadlines, so they hold
// whatever those threads are waiting for. To replicas it sends calls in place of the stream.
// Thread-safe; the methods are those of Client.
class PathStream {
 public:
  explicit PathStream(Connection& connection);
  ~PathStream();
  PathStream(const PathStream&) = delete;
  PathStream& operator=(const PathStream&) = delete;

  absl::StatusOr<Ticket> Submit(AnyQuery query, Timeout timeout);
  std::vector<Answer> Collect(Timeout wait);
  bool Cancel(Ticket ticket);
  size_t outstanding() const;

 private:
  using Stream = grpc::ClientReaderWriter<v1::PathBatch, v1::PathBatchReply>;

  void KeepConnected();
  // Runs one stream, and returns why it ended.
  absl::Status RunStream();
  // Sends batches as calls until one is refused, and returns why.
  absl::Status RunCalls(size_t batch_size);
  // Waits for queries to send. Returns none once the stream has ended.
  std::optional<v1::PathBatch> AwaitBatch();
  void ReadReplies(Stream& stream);

  void ExpireLate() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  Connection& connection_;
  Reconnector reconnector_;

  mutable Mutex mutex_;
  CondVar wake_writer_;
  CondVar wake_collectors_;
  QueryLedger ledger_ ABSL_GUARDED_BY(mutex_);
  size_t batch_size_ ABSL_GUARDED_BY(mutex_) = 1;
  bool streaming_ ABSL_GUARDED_BY(mutex_) = false;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;

  std::thread writer_;
};

}  // namespace waypost::sdk
