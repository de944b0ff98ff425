#include "server/rpc/services/path_answerer.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "common/status_macros.h"
#include "google/protobuf/io/coded_stream.h"
#include "server/api/query_proto.h"
#include "server/api/reply_proto.h"
#include "server/api/spatial_proto.h"
#include "server/graph/limits.h"
#include "server/rpc/services/query_record.h"
#include "server/rpc/transport/path_encoder.h"
#include "server/rpc/transport/piece_buffer.h"
#include "server/rpc/transport/status.h"
#include "server/rpc/transport/wire.h"

namespace waypost {
namespace {

// As PathEncoder.
class SpatialEncoder {
 public:
  explicit SpatialEncoder(const SpatialReply& reply) {
    ToProto(reply, &*message_);
    size_ = message_->ByteSizeLong();
  }

  size_t size() const { return size_; }
  uint8_t* Write(uint8_t* out) const { return message_->SerializeWithCachedSizesToArray(out); }

 private:
  ScratchMessage<v1::SpatialReply> message_;
  size_t size_ = 0;
};

// The two kinds of query, each with its types, its method and its place in a batch's reply.
struct PathKind {
  using Request = v1::PathQuery;
  using Reply = PathReply;
  using Encoder = PathEncoder;
  using Result = v1::PathResult;
  static constexpr int kResultsField = v1::PathBatchReply::kResultsFieldNumber;
  static constexpr auto kAsk = &Engine::FindPath;
  static v1::PathResult* AddResult(v1::PathBatchReply& batch) { return batch.add_results(); }
  static const Request& QueryAt(const v1::PathBatch& batch, int index) {
    return batch.queries(index - batch.spatial_queries_size());
  }
};

struct SpatialKind {
  using Request = v1::SpatialQuery;
  using Reply = SpatialReply;
  using Encoder = SpatialEncoder;
  using Result = v1::SpatialResult;
  static constexpr int kResultsField = v1::PathBatchReply::kSpatialResultsFieldNumber;
  static constexpr auto kAsk = &Engine::QuerySpace;
  static v1::SpatialResult* AddResult(v1::PathBatchReply& batch) {
    return batch.add_spatial_results();
  }
  static const Request& QueryAt(const v1::PathBatch& batch, int index) {
    return batch.spatial_queries(index);
  }
};

template <typename Kind>
using ResultOf = absl::StatusOr<typename Kind::Reply>;

template <typename Kind>
absl::StatusOr<grpc::ByteBuffer> Encode(const ResultOf<Kind>& reply, uint64_t limit) {
  RETURN_IF_ERROR(reply.status());
  const typename Kind::Encoder encoder(*reply);
  if (encoder.size() > limit) return ReplyTooLarge(limit);
  return MakeBuffer(encoder.size(), [&](uint8_t* out) { encoder.Write(out); });
}

// Protobuf reads concatenated messages as one with their repeated fields joined. So a batch's reply
// is put together from pieces, each a whole PathBatchReply with only the id or one result.
std::string IdPiece(uint64_t id) {
  v1::PathBatchReply piece;
  piece.set_id(id);
  return piece.SerializeAsString();
}

template <typename Kind>
std::string ErrorPiece(const absl::Status& status) {
  v1::PathBatchReply piece;
  ToProto(status, Kind::AddResult(piece)->mutable_error());
  return piece.SerializeAsString();
}

size_t CountQueries(const v1::PathBatch& batch) {
  return static_cast<size_t>(batch.queries_size()) +
         static_cast<size_t>(batch.spatial_queries_size());
}

template <typename Kind>
std::string RefusalPieces(int count, const absl::Status& status, uint32_t limit) {
  const std::string explained = ErrorPiece<Kind>(status);
  const std::string bare = ErrorPiece<Kind>({status.code(), ""});
  std::string bytes;
  for (uint32_t i = 0; i < static_cast<uint32_t>(count); ++i) bytes += i < limit ? explained : bare;
  return bytes;
}

// Fails every query of a batch that has too many. Those past the limit get only the code, which
// keeps the reply within a few times the size of the request.
grpc::ByteBuffer RefuseEach(const v1::PathBatch& batch, const absl::Status& status,
                            uint32_t limit) {
  const std::string bytes = IdPiece(batch.id()) +
                            RefusalPieces<PathKind>(batch.queries_size(), status, limit) +
                            RefusalPieces<SpatialKind>(batch.spatial_queries_size(), status, limit);
  return MakeBuffer(bytes.size(), [&](uint8_t* out) { std::ranges::copy(bytes, out); });
}

// A request's arrival, and its bytes if the slow-query log may want them once it is answered.
class Receipt {
 public:
  Receipt(const GuardedCall& guarded, const grpc::ByteBuffer& request) : guarded_(guarded) {
    if (guarded.monitor().slow_queries.enabled()) request_ = request;
  }

  Clock::time_point arrival() const { return arrival_; }

  // `pick` finds the query in the Message that the request is.
  template <typename Kind, typename Message, typename Pick>
  void Record(const ResultOf<Kind>& reply, Pick pick) const {
    RecordQuery<typename Kind::Request>(guarded_, arrival_, reply, [&]() -> typename Kind::Request {
      grpc::ByteBuffer bytes = request_;
      Message message;
      // These bytes have been parsed once, so they parse again.
      grpc::SerializationTraits<Message>::Deserialize(&bytes, &message).IgnoreError();
      return pick(message);
    });
  }

 private:
  const GuardedCall& guarded_;
  Clock::time_point arrival_ = Clock::now();
  grpc::ByteBuffer request_;
};

// Collects the results of a batch, each encoded by the thread that found it. It owns itself, which
// keeps the callback for each query small enough to need no allocation.
class PendingBatch {
 public:
  // It responds and is gone after one Set for each query and one Release.
  PendingBatch(const v1::PathBatch& batch, const Receipt& receipt, uint64_t max_reply_bytes,
               Done<grpc::ByteBuffer> done)
      : receipt_(receipt),
        id_(batch.id()),
        count_(CountQueries(batch)),
        pieces_(count_ + 1),
        holders_(count_ + 1),
        max_reply_bytes_(max_reply_bytes),
        done_(std::move(done)) {}

  template <typename Kind>
  void Set(size_t index, const ResultOf<Kind>& reply) {
    receipt_.Record<Kind, v1::PathBatch>(reply, [index](const v1::PathBatch& batch) {
      return Kind::QueryAt(batch, static_cast<int>(index));
    });
    if (reply.ok()) {
      PutReply<Kind>(index, *reply);
    } else {
      Put(index, ErrorPiece<Kind>(reply.status()));
    }
    Release();
  }

  void Release() {
    if (holders_.fetch_sub(1, std::memory_order_acq_rel) > 1) return;
    const std::unique_ptr<PendingBatch> self(this);
    Put(count_, IdPiece(id_));
    done_(pieces_.Join());
  }

 private:
  void Put(size_t index, const std::string& piece) {
    if (!piece.empty()) std::ranges::copy(piece, pieces_.Place(index, piece.size()));
  }

  template <typename Kind>
  void PutReply(size_t index, const typename Kind::Reply& reply) {
    using Coder = google::protobuf::io::CodedOutputStream;
    const auto framed = [](size_t size) { return 1 + Coder::VarintSize64(size) + size; };
    const typename Kind::Encoder encoder(reply);
    const size_t result_size = framed(encoder.size());
    if (!Reserve(framed(result_size))) {
      return Put(index, ErrorPiece<Kind>(ReplyTooLarge(max_reply_bytes_)));
    }
    uint8_t* out = pieces_.Place(index, framed(result_size));
    *out = Tag(Kind::kResultsField, WireType::kSized);
    out = Coder::WriteVarint64ToArray(result_size, out + 1);
    *out = Tag(Kind::Result::kReplyFieldNumber, WireType::kSized);
    encoder.Write(Coder::WriteVarint64ToArray(encoder.size(), out + 1));
  }

  bool Reserve(uint64_t size) {
    uint64_t used = reply_bytes_.load(std::memory_order_relaxed);
    do {
      if (used + size > max_reply_bytes_) return false;
    } while (!reply_bytes_.compare_exchange_weak(used, used + size, std::memory_order_relaxed));
    return true;
  }

  Receipt receipt_;
  uint64_t id_;
  size_t count_;
  PieceBuffer pieces_;  // The results, and then the id.
  std::atomic<size_t> holders_;
  std::atomic<uint64_t> reply_bytes_ = 0;
  uint64_t max_reply_bytes_;
  Done<grpc::ByteBuffer> done_;
};

template <typename Kind>
void StartQuery(Engine& engine, const typename Kind::Request& message, const Grant& grant,
                const Caller& caller, Clock::time_point inline_until,
                Done<typename Kind::Reply> done) {
  if (absl::Status allowed = grant.CheckGraph(message.graph()); !allowed.ok()) {
    return done(std::move(allowed));
  }
  auto query = FromProto(message);
  if (!query.ok()) return done(query.status());
  (engine.*Kind::kAsk)(*std::move(query), caller, inline_until, std::move(done));
}

// The earlier of `deadline` and the end of a batch's own timeout, which may be any number.
Clock::time_point BatchDeadline(Clock::time_point deadline, Clock::time_point now,
                                uint64_t timeout_micros) {
  const auto left = std::chrono::duration_cast<std::chrono::microseconds>(deadline - now).count();
  if (timeout_micros == 0 || std::cmp_greater_equal(timeout_micros, left)) return deadline;
  return now + std::chrono::microseconds(timeout_micros);
}

}  // namespace

template <typename Kind>
void PathAnswerer::AnswerOne(grpc::ByteBuffer& request, const GuardedCall& guarded,
                             Done<grpc::ByteBuffer> done) const {
  const Receipt receipt(guarded, request);
  const ScratchMessage<typename Kind::Request> query;
  if (absl::Status parsed = ParseRequest(request, limits_, *query); !parsed.ok()) {
    return done(std::move(parsed));
  }
  StartQuery<Kind>(engine_, *query, guarded.grant(), guarded.caller(),
                   receipt.arrival() + inline_budget_,
                   [this, receipt, done = std::move(done)](const ResultOf<Kind>& reply) {
                     receipt.Record<Kind, typename Kind::Request>(reply, std::identity());
                     done(Encode<Kind>(reply, limits_.max_reply_bytes));
                   });
}

void PathAnswerer::AnswerQuery(grpc::ByteBuffer& request, const GuardedCall& guarded,
                               Done<grpc::ByteBuffer> done) const {
  AnswerOne<PathKind>(request, guarded, std::move(done));
}

void PathAnswerer::AnswerSpatialQuery(grpc::ByteBuffer& request, const GuardedCall& guarded,
                                      Done<grpc::ByteBuffer> done) const {
  AnswerOne<SpatialKind>(request, guarded, std::move(done));
}

void PathAnswerer::AnswerBatch(grpc::ByteBuffer& request, const GuardedCall& guarded,
                               Done<grpc::ByteBuffer> done) const {
  StartBatch(request, guarded, /*streamed=*/false, std::move(done));
}

void PathAnswerer::AnswerStreamedBatch(grpc::ByteBuffer& request, const GuardedCall& guarded,
                                       Done<grpc::ByteBuffer> done) const {
  StartBatch(request, guarded, /*streamed=*/true, std::move(done));
}

void PathAnswerer::StartBatch(grpc::ByteBuffer& request, const GuardedCall& guarded, bool streamed,
                              Done<grpc::ByteBuffer> done) const {
  const Receipt receipt(guarded, request);
  const Clock::time_point arrival = receipt.arrival();
  const ScratchMessage<v1::PathBatch> batch;
  if (absl::Status parsed = ParseRequest(request, limits_, *batch); !parsed.ok()) {
    return done(std::move(parsed));
  }
  if (absl::Status fits =
          CheckCount("queries", CountQueries(*batch), limits_.max_batch_size, "--max-batch-size");
      !fits.ok()) {
    if (streamed) return done(RefuseEach(*batch, fits, limits_.max_batch_size));
    return done(std::move(fits));
  }

  Caller caller = guarded.caller();
  caller.deadline = BatchDeadline(caller.deadline, arrival, batch->timeout_micros());
  auto* pending = new PendingBatch(*batch, receipt, limits_.max_reply_bytes, std::move(done));
  size_t index = 0;
  const auto start = [&]<typename Kind>(Kind /*kind*/, const typename Kind::Request& query) {
    StartQuery<Kind>(
        engine_, query, guarded.grant(), caller, arrival + inline_budget_,
        [pending, index](const ResultOf<Kind>& reply) { pending->Set<Kind>(index, reply); });
    ++index;
  };
  // Spatial queries are mostly brief, so they go first and gain most from the inline budget.
  for (const v1::SpatialQuery& query : batch->spatial_queries()) start(SpatialKind(), query);
  for (const v1::PathQuery& query : batch->queries()) start(PathKind(), query);
  pending->Release();
}

}  // namespace waypost
