#pragma once

// What an Engine is made of, for the files that have its methods.

#include <atomic>
#include <memory>
#include <new>
#include <utility>

#include "server/base/task_queue.h"
#include "server/catalog/catalog.h"
#include "server/catalog/graph_copy.h"
#include "server/catalog/graph_writer.h"
#include "server/catalog/portal_table.h"
#include "server/engine/engine.h"
#include "server/plans/plan_hub.h"
#include "server/queries/jobs.h"
#include "server/queries/query_check.h"
#include "server/replication/replicator.h"

namespace waypost {

// Who writes the catalog. Attaching a store replaces them.
struct Engine::Writers {
  Writers(const EngineOptions& options, std::shared_ptr<store::Store> attached, Catalog& catalog,
          Indexer& indexer)
      : store(std::move(attached)),
        updater(options.store, options.index.agents_per_graph, store.get(), catalog, indexer),
        writer(options.graph_limits, updater),
        portals(updater),
        copies(updater),
        replicator(options.store, updater, options.pool.queue_capacity) {}

  const std::shared_ptr<store::Store> store;  // May be null.
  CatalogUpdater updater;
  GraphWriter writer;
  PortalTable portals;
  CopyReceiver copies;
  Replicator replicator;
};

struct Engine::Parts {
  explicit Parts(EngineOptions engine_options)
      : options(std::move(engine_options)),
        indexer(options.index),
        cache(options.cache_bytes),
        pool(options.pool) {}

  template <typename Query, typename Reply>
  void Submit(Query&& query, const Caller& caller, Clock::time_point inline_until,
              Done<Reply>&& done) {
    std::shared_ptr<Snapshot> current = catalog.Current(query.graph);
    if (current != nullptr && current->version() >= query.min_version) {
      return SubmitOn(std::move(current), std::forward<Query>(query), caller, inline_until,
                      std::move(done));
    }

    writers->replicator.Fetch(
        query.graph, query.min_version,
        [&parts = *this, kept = query, caller, done = std::move(done)](auto snapshot) mutable {
          parts.SubmitOn(std::move(snapshot), std::move(kept), caller, {}, std::move(done));
        });
  }

  template <typename Query, typename Reply>
  void SubmitOn(absl::StatusOr<std::shared_ptr<Snapshot>> snapshot, Query&& query,
                const Caller& caller, Clock::time_point inline_until, Done<Reply>&& done) {
    const absl::Status status =
        snapshot.ok() ? CheckQuery(query, **snapshot, options.limits) : snapshot.status();
    if (!status.ok()) return done(status);
    std::shared_ptr<IndexedView> indexed = (*snapshot)->ViewFor(query.agent);
    Request<Query, Reply> request{std::forward<Query>(query),
                                  {*std::move(snapshot), std::move(indexed)},
                                  caller,
                                  std::move(done)};
    if (HasQuickView(request.pinned))
      return pool.Submit(MakeJob(std::move(request), services), inline_until);
    SubmitOnceViewed(std::make_shared<Request<Query, Reply>>(std::move(request)));
  }

  // The pass over a large graph that a new kind of agent needs must not hold up other queries.
  template <typename AnyRequest>
  void SubmitOnceViewed(const std::shared_ptr<AnyRequest>& request) {
    const auto prepare = [this, request] {
      if (stopping) return request->done(absl::UnavailableError("the server is stopping"));
      if (const absl::Status status = request->caller.StillWaiting(Clock::now()); !status.ok()) {
        return request->done(status);
      }
      try {
        request->pinned.indexed->view();
      } catch (const std::bad_alloc&) {
        return request->done(
            absl::ResourceExhaustedError("the server has too little memory for another agent"));
      }
      pool.Submit(MakeJob(std::move(*request), services));
    };
    if (view_makers.Post(prepare, options.pool.queue_capacity)) return;
    request->done(absl::ResourceExhaustedError(
        "the queue is full with queries for new kinds of agent; use fewer, or try again soon"));
  }

  // For calls that may block.
  absl::StatusOr<std::shared_ptr<Snapshot>> Latest(const std::string& name) const {
    return writers->replicator.Latest(name);
  }

  EngineOptions options;
  std::atomic<bool> stopping = false;
  Catalog catalog;
  Indexer indexer;

  RouteCache cache;
  PlannerPool pool;
  JobServices services{options.limits, indexer, cache, pool};
  TaskQueue view_makers{"waypost-views"};
  PlanHub plans{options.plans, options.limits, options.max_client_percent, catalog, indexer,
                pool,          view_makers};
  std::unique_ptr<Writers> writers;
};

}  // namespace waypost
