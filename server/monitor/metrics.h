#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "waypost/v1/path.pb.h"

namespace waypost {

enum class QueryKind : uint8_t {
  kPath,
  kSpatial,
  kCostTree,
  kCostTable,
  kFlowField,
  kSteer,
  kRoute
};

// What became of one query.
struct QueryFigures {
  QueryKind kind = QueryKind::kPath;
  double seconds = 0;
  absl::StatusCode code = absl::StatusCode::kOk;
  // The outcome and the planner count only with kOk. The planner is AUTO for queries that name
  // none.
  v1::Outcome outcome = v1::OUTCOME_FOUND;
  v1::Planner planner = v1::PLANNER_AUTO;
};

// The server's Prometheus metrics. Every label's value comes from a fixed set, never from a caller,
// so the number of series is bounded. Thread-safe.
class Metrics {
 public:
  // These run on the thread of each scrape. What they refer to must live as long as scrapes come.
  using Read = std::function<double()>;
  using ReadByLabel = std::function<std::map<std::string, double>()>;

  Metrics();
  ~Metrics();

  void AddGauge(const std::string& name, const std::string& help, Read read);
  void AddCounter(const std::string& name, const std::string& help, Read read);
  // The same with one label, whose values are the keys that `read` gives.
  void AddGauges(const std::string& name, const std::string& help, const std::string& label,
                 ReadByLabel read);
  void AddCounters(const std::string& name, const std::string& help, const std::string& label,
                   ReadByLabel read);

  // Returns what counts each call of an RPC as it ends. That must not outlive this.
  std::function<void(absl::StatusCode)> AddMethod(const std::string& method);
  void ObserveQuery(const QueryFigures& query);

  // In Prometheus's text format.
  std::string Scrape() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace waypost
