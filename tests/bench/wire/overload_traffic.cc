#include "tests/bench/wire/overload_traffic.h"

#include <algorithm>
#include <chrono>
#include <deque>
#include <list>
#include <stdexcept>

#include "client/sdk/connection.h"

namespace waypost::bench {
namespace {

// gRPC takes its deadlines on this clock.
using WallClock = std::chrono::system_clock;

struct OpenCall {
  grpc::ClientContext context;
  WallClock::time_point due;
  v1::PathReply reply;
  grpc::Status status;
  std::list<OpenCall>::iterator place;
};

WallClock::duration WallSeconds(double count) {
  return std::chrono::round<WallClock::duration>(std::chrono::duration<double>(count));
}

}  // namespace

double TrafficReport::Percentile(double percent) const {
  const auto rank = static_cast<size_t>(static_cast<double>(latencies.size()) * percent / 100);
  return latencies.at(std::min(rank, latencies.size() - 1));
}

TrafficReport Send(const Traffic& traffic) {
  std::deque<sdk::Connection> connections;
  while (connections.size() < traffic.connections) {
    const absl::Status connected = connections.emplace_back(traffic.client).Connect();
    if (!connected.ok()) throw std::runtime_error(connected.ToString());
  }
  grpc::CompletionQueue queue;
  std::list<OpenCall> calls;
  TrafficReport report;
  const WallClock::time_point start = WallClock::now();
  const WallClock::time_point warm = start + WallSeconds(traffic.warm_seconds);
  const WallClock::time_point end = warm + WallSeconds(traffic.seconds);
  void* tag = nullptr;
  bool ok = false;
  size_t sent = 0;
  for (WallClock::time_point now = start; now < end; now = WallClock::now()) {
    const auto due =
        traffic.rate == 0 ? now : start + WallSeconds(static_cast<double>(sent) / traffic.rate);
    const bool room = calls.size() < traffic.most_unanswered;
    if (room && due <= now) {
      OpenCall& call = calls.emplace_front();
      call.place = calls.begin();
      call.due = due;
      if (traffic.deadline_seconds > 0) {
        call.context.set_deadline(due + WallSeconds(traffic.deadline_seconds));
      }
      connections[sent++ % connections.size()]
          .paths()
          .AsyncFindPath(&call.context, traffic.next_query(), &queue)
          ->Finish(&call.reply, &call.status, &call);
      if (now >= warm) report.sent_rate += 1 / traffic.seconds;
    }
    const auto wake = room ? std::min(due, end) : end;
    if (queue.AsyncNext(&tag, &ok, wake) != grpc::CompletionQueue::GOT_EVENT) continue;
    const OpenCall& call = *static_cast<OpenCall*>(tag);
    if (now = WallClock::now(); now >= warm) {
      if (call.status.ok() && call.reply.outcome() == v1::OUTCOME_FOUND) {
        report.latencies.push_back(std::chrono::duration<double>(now - call.due).count());
      } else {
        ++report.failed;
      }
    }
    calls.erase(call.place);
  }
  for (OpenCall& call : calls) call.context.TryCancel();
  for (size_t left = calls.size(); left > 0; --left) queue.Next(&tag, &ok);
  report.good_rate = static_cast<double>(report.latencies.size()) / traffic.seconds;
  std::ranges::sort(report.latencies);
  return report;
}

}  // namespace waypost::bench
