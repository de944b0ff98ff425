#pragma once

#include <cstdint>
#include <list>
#include <memory>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "server/plans/agent/agent_plan.h"
#include "server/plans/view_tracker.h"

namespace waypost {

// The agents of one session, and what each is waiting for. An agent is in one queue at most, so the
// work that is due never outgrows the agents. Its owner locks it.
class AgentTable {
 public:
  class Member;
  using Queue = std::list<Member*>;

  // The members with one graph and one kind of agent.
  struct Group {
    Group(std::shared_ptr<Snapshot> snapshot, const Agent& agent)
        : tracker(std::move(snapshot), agent) {}

    // For the session's job alone, which needs no lock for it.
    ViewTracker tracker;
    size_t size = 0;
    Queue idle;
  };

  class Member : public std::enable_shared_from_this<Member> {
   public:
    Member(uint64_t id, const PlanSpec& spec, PathQuery query, PlanServices& services)
        : plan(id, spec.planner, std::move(query), services),
          graph(spec.graph),
          agent_(spec.agent) {}

    // Only the session's job uses the plan and the tracker, and it needs no lock for them.
    AgentPlan plan;
    ViewTracker& tracker() const { return group_->tracker; }

    const std::string graph;
    Orders orders;
    bool removed() const { return queue_ == nullptr; }

   private:
    friend class AgentTable;

    const Agent agent_;
    std::shared_ptr<Group> group_;
    Queue* queue_ = nullptr;
    Queue::iterator place_;
    // Something happened while the job had it.
    bool outdated_ = false;
  };

  size_t size() const { return members_.size(); }
  // Null if there is none.
  Member* Find(uint64_t id) const;
  std::shared_ptr<Group> FindGroup(const std::string& graph, const Agent& agent) const;
  size_t CountGroups(const std::string& graph) const;

  // The id is free, and `group` is what FindGroup gives, or else a new one.
  void Add(uint64_t id, std::shared_ptr<Member> member, std::shared_ptr<Group> group);
  // Gives the member, if there is one, to be freed after the lock is let go.
  std::shared_ptr<Member> Remove(uint64_t id);
  std::vector<std::shared_ptr<Member>> RemoveAll();

  // Has the member reviewed.
  void Touch(Member& member);
  // Has all on the graph reviewed, and gives whether there are any. It is quick however many.
  bool TouchGraph(const std::string& graph);

  bool has_work() const {
    return !reviews_.empty() || !searches_.empty() || !changed_graphs_.empty();
  }
  // The job borrows the member that has waited longest; null if none waits.
  std::shared_ptr<Member> NextReview();
  std::shared_ptr<Member> NextSearch();
  // Takes it back, unless it has been removed.
  void Return(Member& member, bool needs_search);

 private:
  static void Move(Member& member, Queue& queue);
  std::shared_ptr<Member> Lend(Queue& queue);
  void TouchChangedGraphs();

  absl::flat_hash_map<uint64_t, std::shared_ptr<Member>> members_;
  absl::flat_hash_map<std::string, absl::flat_hash_map<Agent, std::shared_ptr<Group>>> groups_;
  absl::flat_hash_set<std::string> changed_graphs_;
  Queue reviews_;
  // These are reviewed again when their turn comes.
  Queue searches_;
  Queue lent_;
};

}  // namespace waypost
