#include "client/sdk/streams/path_stream.h"

#include <algorithm>
#include <utility>
#include <variant>

#include "absl/strings/str_cat.h"
#include "client/sdk/sendable.h"
#include "client/sdk/streams/batch_calls.h"
#include "common/status_macros.h"

namespace waypost::sdk {

PathStream::PathStream(Connection& connection)
    : connection_(connection),
      reconnector_(connection.options().max_backoff),
      ledger_(&connection.written()),
      writer_([this] { KeepConnected(); }) {}

PathStream::~PathStream() {
  {
    const MutexLock lock(mutex_);
    stopping_ = true;
  }
  reconnector_.Stop();
  wake_writer_.NotifyOne();
  writer_.join();
}

absl::StatusOr<Ticket> PathStream::Submit(AnyQuery query, Timeout timeout) {
  RETURN_IF_ERROR(std::visit([](const auto& either) { return CheckSendable(either); }, query));
  const Clock::time_point deadline = Clock::now() + Bounded(timeout);
  const MutexLock lock(mutex_);
  if (ledger_.outstanding() >= connection_.options().max_outstanding) {
    return absl::ResourceExhaustedError(absl::StrCat(
        ledger_.outstanding(), " queries are outstanding; collect some or raise max_outstanding"));
  }
  if (deadline < ledger_.next_deadline()) wake_collectors_.NotifyAll();
  const Ticket ticket = ledger_.Add(std::move(query), deadline);
  if (ledger_.unsent() == 1 || ledger_.unsent() == batch_size_) wake_writer_.NotifyOne();
  return ticket;
}

std::vector<Answer> PathStream::Collect(Timeout wait) {
  const Clock::time_point give_up = Clock::now() + Bounded(wait);
  MutexLock lock(mutex_);
  ExpireLate();
  while (!ledger_.has_answers() && ledger_.outstanding() > 0 && Clock::now() < give_up) {
    wake_collectors_.WaitUntil(mutex_, std::min(give_up, ledger_.next_deadline()));
    ExpireLate();
  }
  return ledger_.TakeAnswers();
}

bool PathStream::Cancel(Ticket ticket) {
  const MutexLock lock(mutex_);
  wake_collectors_.NotifyAll();
  return ledger_.Cancel(ticket);
}

size_t PathStream::outstanding() const {
  const MutexLock lock(mutex_);
  return ledger_.outstanding();
}

void PathStream::KeepConnected() {
  do {
    MutexLock lock(mutex_);
    wake_writer_.Wait(mutex_, [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
      return stopping_ || ledger_.unsent() > 0;
    });
    if (stopping_) return;
    lock.Unlock();
    const absl::Status end = RunStream();
    lock.Lock();
    ledger_.Resend();
    if (IsRefusal(end)) {
      ledger_.FailUntil(Clock::time_point::max(), end);
      wake_collectors_.NotifyAll();
    }
  } while (reconnector_.Pause());
}

absl::Status PathStream::RunStream() {
  v1::ServerInfo server;
  const absl::Status described = reconnector_.CallWhenReady(
      [&](grpc::ClientContext& context) { return connection_.DescribeBriefly(context, server); });
  // Writes may hold all the call threads for a while, which is no reason to fail queries.
  if (absl::IsResourceExhausted(described)) return absl::UnavailableError(described.message());
  RETURN_IF_ERROR(described);
  const auto batch_size =
      std::min<size_t>(connection_.options().max_batch_size, server.limits().max_batch_size());
  if (server.replicated()) return RunCalls(batch_size);
  return reconnector_.CallWhenReady([&](grpc::ClientContext& context) {
    const std::unique_ptr<Stream> stream = connection_.paths().StreamPaths(&context);
    {
      const MutexLock lock(mutex_);
      streaming_ = true;
      batch_size_ = batch_size;
    }
    std::thread reader([&] { ReadReplies(*stream); });
    while (const std::optional<v1::PathBatch> batch = AwaitBatch()) {
      if (!stream->Write(*batch)) break;
    }
    reader.join();
    return stream->Finish();
  });
}

absl::Status PathStream::RunCalls(size_t batch_size) {
  constexpr std::chrono::milliseconds kRest{50};
  absl::Status refusal;
  Clock::time_point wake_at;
  BatchCalls calls(connection_, [&](const absl::Status& end, v1::PathBatchReply& reply) {
    const MutexLock lock(mutex_);
    if (!ledger_.has_resting()) wake_at = Clock::now() + kRest;
    if (end.ok()) {
      ledger_.Resolve(reply, /*rest=*/true);
    } else if (IsRefusal(end) && !absl::IsDeadlineExceeded(end)) {
      refusal = end;
    } else {
      ledger_.Rest(reply.id());
    }
    if (!end.ok() || ledger_.has_resting() || ledger_.unsent() > 0) wake_writer_.NotifyOne();
    wake_collectors_.NotifyAll();
  });
  MutexLock lock(mutex_);
  streaming_ = true;
  batch_size_ = batch_size;
  while (!stopping_ && refusal.ok()) {
    if (ledger_.has_resting() && Clock::now() >= wake_at) ledger_.Wake();
    if (ledger_.unsent() > 0) {
      wake_writer_.WaitFor(mutex_, Bounded(connection_.options().batch_delay),
                           [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
                             return stopping_ || ledger_.unsent() >= batch_size_;
                           });
      ExpireLate();
      const auto batches = ledger_.NextBatchesByGraph(batch_size_, Clock::now());
      lock.Unlock();
      for (const auto& [batch, graph] : batches) calls.Start(batch, graph);
      lock.Lock();
    } else if (ledger_.has_resting()) {
      wake_writer_.WaitUntil(mutex_, Clock::time_point(wake_at));
    } else {
      wake_writer_.Wait(mutex_);
    }
  }
  streaming_ = false;
  // A copy, since the callbacks of the calls that are left may still change it.
  return {refusal};
}

std::optional<v1::PathBatch> PathStream::AwaitBatch() {
  MutexLock lock(mutex_);
  do {
    wake_writer_.Wait(mutex_, [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
      return !streaming_ || ledger_.unsent() > 0;
    });
    wake_writer_.WaitFor(mutex_, Bounded(connection_.options().batch_delay),
                         [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
                           return !streaming_ || ledger_.unsent() >= batch_size_;
                         });
    if (!streaming_) return std::nullopt;
    ExpireLate();
  } while (ledger_.unsent() == 0);
  return ledger_.NextBatch(batch_size_, Clock::now());
}

void PathStream::ReadReplies(Stream& stream) {
  for (v1::PathBatchReply reply; stream.Read(&reply);) {
    const MutexLock lock(mutex_);
    if (ledger_.Resolve(reply)) {
      reconnector_.ResetBackoff();
    } else {
      reconnector_.CancelCall();
    }
    if (ledger_.unsent() > 0) wake_writer_.NotifyOne();
    wake_collectors_.NotifyAll();
  }
  const MutexLock lock(mutex_);
  streaming_ = false;
  wake_writer_.NotifyOne();
}

void PathStream::ExpireLate() {
  const Clock::time_point now = Clock::now();
  if (ledger_.next_deadline() > now) return;
  ledger_.FailUntil(now, absl::DeadlineExceededError(absl::StrCat(
                             "the query timed out ", streaming_ ? "waiting for" : "connecting to",
                             " the server at ", connection_.options().address)));
}

}  // namespace waypost::sdk
