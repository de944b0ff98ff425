#include "server/rpc/path_answerer.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "server/nav/limits.h"
#include "server/nav/status_macros.h"
#include "server/rpc/query_proto.h"
#include "server/rpc/status.h"
#include "server/rpc/wire.h"

namespace waypost {
namespace {

absl::StatusOr<grpc::ByteBuffer> Encode(const absl::StatusOr<PathReply>& reply, uint64_t limit) {
  RETURN_IF_ERROR(reply.status());
  const ScratchMessage<v1::PathReply> message;
  ToProto(*reply, &*message);
  const size_t size = message->ByteSizeLong();
  if (size > limit) return ReplyTooLarge(limit);
  return MakeBuffer(size, [&](uint8_t* out) { message->SerializeWithCachedSizesToArray(out); });
}

// Protobuf reads concatenated messages as one with their repeated fields joined. So a batch's reply
// is put together from pieces, each a whole PathBatchReply with only the id or one result.
std::string IdPiece(uint64_t id) {
  v1::PathBatchReply piece;
  piece.set_id(id);
  return piece.SerializeAsString();
}

std::string ErrorPiece(const absl::Status& status) {
  v1::PathBatchReply piece;
  ToProto(status, piece.add_results()->mutable_error());
  return piece.SerializeAsString();
}

// Fails every query of a batch that has too many. Those past the limit get only the code, which
// keeps the reply within a few times the size of the request.
grpc::ByteBuffer RefuseEach(const v1::PathBatch& batch, const absl::Status& status,
                            uint32_t limit) {
  const std::string explained = ErrorPiece(status);
  const std::string bare = ErrorPiece({status.code(), ""});
  std::string bytes = IdPiece(batch.id());
  for (uint32_t i = 0; i < static_cast<uint32_t>(batch.queries_size()); ++i) {
    bytes += i < limit ? explained : bare;
  }
  return MakeBuffer(bytes.size(), [&](uint8_t* out) { std::ranges::copy(bytes, out); });
}

// Collects the results of a batch, each encoded by the thread that found it. It owns itself, which
// keeps the callback for each query small enough to need no allocation.
class PendingBatch {
 public:
  // It responds and is gone after one Set for each query and one Release.
  PendingBatch(const v1::PathBatch& batch, uint64_t max_reply_bytes, Done<grpc::ByteBuffer> done)
      : pieces_(static_cast<size_t>(batch.queries_size()) + 1),
        holders_(pieces_.size()),
        max_reply_bytes_(max_reply_bytes),
        done_(std::move(done)) {
    pieces_.back() = IdPiece(batch.id());
  }

  void Set(size_t index, const absl::StatusOr<PathReply>& reply) {
    pieces_[index] = reply.ok() ? ReplyPiece(*reply) : ErrorPiece(reply.status());
    Release();
  }

  void Release() {
    if (holders_.fetch_sub(1, std::memory_order_acq_rel) > 1) return;
    const std::unique_ptr<PendingBatch> self(this);
    size_t size = 0;
    for (const std::string& piece : pieces_) size += piece.size();
    done_(MakeBuffer(size, [this](uint8_t* out) {
      for (const std::string& piece : pieces_) {
        out = std::copy_n(reinterpret_cast<const uint8_t*>(piece.data()), piece.size(), out);
      }
    }));
  }

 private:
  std::string ReplyPiece(const PathReply& reply) {
    const ScratchMessage<v1::PathBatchReply> message;
    ToProto(reply, message->add_results()->mutable_reply());
    const size_t size = message->ByteSizeLong();
    if (!Reserve(size)) return ErrorPiece(ReplyTooLarge(max_reply_bytes_));
    std::string piece(size, '\0');
    message->SerializeWithCachedSizesToArray(reinterpret_cast<uint8_t*>(piece.data()));
    return piece;
  }

  bool Reserve(uint64_t size) {
    uint64_t used = reply_bytes_.load(std::memory_order_relaxed);
    do {
      if (used + size > max_reply_bytes_) return false;
    } while (!reply_bytes_.compare_exchange_weak(used, used + size, std::memory_order_relaxed));
    return true;
  }

  std::vector<std::string> pieces_;
  std::atomic<size_t> holders_;
  std::atomic<uint64_t> reply_bytes_ = 0;
  uint64_t max_reply_bytes_;
  Done<grpc::ByteBuffer> done_;
};

void StartQuery(Engine& engine, const v1::PathQuery& message, const Caller& caller,
                Clock::time_point inline_until, Done<PathReply> done) {
  absl::StatusOr<PathQuery> query = FromProto(message);
  if (!query.ok()) return done(query.status());
  engine.FindPath(*std::move(query), caller, inline_until, std::move(done));
}

// The earlier of `deadline` and the end of a batch's own timeout, which may be any number.
Clock::time_point BatchDeadline(Clock::time_point deadline, Clock::time_point now,
                                uint64_t timeout_micros) {
  const auto left = std::chrono::duration_cast<std::chrono::microseconds>(deadline - now).count();
  if (timeout_micros == 0 || std::cmp_greater_equal(timeout_micros, left)) return deadline;
  return now + std::chrono::microseconds(timeout_micros);
}

}  // namespace

void PathAnswerer::AnswerQuery(grpc::ByteBuffer& request, const Caller& caller,
                               Done<grpc::ByteBuffer> done) const {
  const ScratchMessage<v1::PathQuery> query;
  if (absl::Status parsed = ParseRequest(request, limits_, *query); !parsed.ok()) {
    return done(std::move(parsed));
  }
  StartQuery(engine_, *query, caller, Clock::now() + inline_budget_,
             [this, done = std::move(done)](const absl::StatusOr<PathReply>& reply) {
               done(Encode(reply, limits_.max_reply_bytes));
             });
}

void PathAnswerer::AnswerBatch(grpc::ByteBuffer& request, const Caller& caller,
                               Done<grpc::ByteBuffer> done) const {
  StartBatch(request, caller, /*streamed=*/false, std::move(done));
}

void PathAnswerer::AnswerStreamedBatch(grpc::ByteBuffer& request, const Caller& caller,
                                       Done<grpc::ByteBuffer> done) const {
  StartBatch(request, caller, /*streamed=*/true, std::move(done));
}

void PathAnswerer::StartBatch(grpc::ByteBuffer& request, Caller caller, bool streamed,
                              Done<grpc::ByteBuffer> done) const {
  const Clock::time_point arrival = Clock::now();
  const ScratchMessage<v1::PathBatch> batch;
  if (absl::Status parsed = ParseRequest(request, limits_, *batch); !parsed.ok()) {
    return done(std::move(parsed));
  }
  if (absl::Status fits = CheckCount("queries", static_cast<uint64_t>(batch->queries_size()),
                                     limits_.max_batch_size, "--max-batch-size");
      !fits.ok()) {
    if (streamed) return done(RefuseEach(*batch, fits, limits_.max_batch_size));
    return done(std::move(fits));
  }

  caller.deadline = BatchDeadline(caller.deadline, arrival, batch->timeout_micros());
  auto* pending = new PendingBatch(*batch, limits_.max_reply_bytes, std::move(done));
  size_t index = 0;
  for (const v1::PathQuery& query : batch->queries()) {
    StartQuery(
        engine_, query, caller, arrival + inline_budget_,
        [pending, index](const absl::StatusOr<PathReply>& reply) { pending->Set(index, reply); });
    ++index;
  }
  pending->Release();
}

}  // namespace waypost
