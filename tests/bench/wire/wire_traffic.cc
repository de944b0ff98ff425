#include "tests/bench/wire/wire_traffic.h"

#include <memory>
#include <stdexcept>

#include "google/protobuf/arena.h"
#include "grpcpp/grpcpp.h"
#include "tests/bench/race.h"
#include "waypost/v1/path_service.grpc.pb.h"

namespace waypost::bench {
namespace {

std::unique_ptr<v1::PathService::Stub> Connect(const std::string& address) {
  const auto channel = grpc::CreateChannel(address, grpc::InsecureChannelCredentials());
  channel->WaitForConnected(std::chrono::system_clock::now() + std::chrono::seconds(10));
  return v1::PathService::NewStub(channel);
}

double RateOf(const WireTraffic& traffic, const std::function<void()>& work) {
  return static_cast<double>(traffic.count) / SecondsFor(work);
}

struct UnaryFlight {
  size_t index = 0;
  grpc::ClientContext context;
  v1::PathReply reply;
  grpc::Status status;
};

}  // namespace

double UnaryRate(const std::string& address, const WireTraffic& traffic) {
  constexpr size_t kInFlight = 64;
  const auto stub = Connect(address);
  grpc::CompletionQueue queue;
  size_t sent = 0;
  const auto send = [&](std::unique_ptr<UnaryFlight>& flight) {
    flight = std::make_unique<UnaryFlight>();
    flight->index = sent++ % traffic.queries.size();
    stub->AsyncFindPath(&flight->context, traffic.queries[flight->index], &queue)
        ->Finish(&flight->reply, &flight->status, &flight);
  };
  std::array<std::unique_ptr<UnaryFlight>, kInFlight> flights;
  return RateOf(traffic, [&] {
    for (auto& flight : flights) send(flight);
    for (size_t answered = 0; answered < sent; ++answered) {
      void* tag = nullptr;
      bool ok = false;
      queue.Next(&tag, &ok);
      auto& flight = *static_cast<std::unique_ptr<UnaryFlight>*>(tag);
      if (!flight->status.ok()) throw std::runtime_error(flight->status.error_message());
      traffic.check(flight->index, flight->reply);
      if (sent < traffic.count) send(flight);
    }
  });
}

double StreamedRate(const std::string& address, const WireTraffic& traffic) {
  constexpr size_t kBatchSize = 64;
  constexpr size_t kBatchesInFlight = 8;
  std::vector<v1::PathBatch> batches(traffic.queries.size() / kBatchSize);
  for (size_t i = 0; i < batches.size() * kBatchSize; ++i) {
    batches[i / kBatchSize].set_id(i / kBatchSize);
    *batches[i / kBatchSize].add_queries() = traffic.queries[i];
  }
  const auto stub = Connect(address);
  grpc::ClientContext context;
  const auto stream = stub->StreamPaths(&context);
  std::vector<char> block(4 << 20);
  const size_t count = traffic.count / kBatchSize;
  const double seconds = SecondsFor([&] {
    for (size_t sent = 0, answered = 0; answered < count; ++answered) {
      while (sent < std::min(count, answered + kBatchesInFlight)) {
        stream->Write(batches[sent++ % batches.size()]);
      }
      google::protobuf::Arena arena(block.data(), block.size());
      auto* reply = google::protobuf::Arena::CreateMessage<v1::PathBatchReply>(&arena);
      if (!stream->Read(reply) || reply->results_size() != kBatchSize) {
        throw std::runtime_error("a batch was not answered");
      }
      for (size_t index = reply->id() * kBatchSize;
           const v1::PathResult& result : reply->results()) {
        traffic.check(index++, result.reply());
      }
    }
  });
  stream->WritesDone();
  if (!stream->Finish().ok()) throw std::runtime_error("the stream failed");
  return static_cast<double>(count * kBatchSize) / seconds;
}

double SdkRate(Client& client, const WireTraffic& traffic) {
  constexpr size_t kPerTick = 256;
  return RateOf(traffic, [&] {
    for (size_t sent = 0; sent < traffic.count;) {
      const size_t first = sent;
      Ticket first_ticket = 0;
      for (; sent < std::min(first + kPerTick, traffic.count); ++sent) {
        const Ticket ticket = client.Submit(traffic.queries[sent % traffic.queries.size()]).value();
        if (sent == first) first_ticket = ticket;
      }
      while (client.outstanding() > 0) {
        for (const Answer& answer : client.WaitAndCollect()) {
          traffic.check((first + answer.ticket - first_ticket) % traffic.queries.size(),
                        answer.reply.value());
        }
      }
    }
  });
}

}  // namespace waypost::bench
