#include "server/plans/agent_table.h"

#include <utility>

namespace waypost {

AgentTable::Member* AgentTable::Find(uint64_t id) const {
  const auto found = members_.find(id);
  return found == members_.end() ? nullptr : found->second.get();
}

std::shared_ptr<AgentTable::Group> AgentTable::FindGroup(const std::string& graph,
                                                         const Agent& agent) const {
  const auto groups = groups_.find(graph);
  if (groups == groups_.end()) return nullptr;
  const auto found = groups->second.find(agent);
  return found == groups->second.end() ? nullptr : found->second;
}

size_t AgentTable::CountGroups(const std::string& graph) const {
  const auto groups = groups_.find(graph);
  return groups == groups_.end() ? 0 : groups->second.size();
}

void AgentTable::Add(uint64_t id, std::shared_ptr<Member> member, std::shared_ptr<Group> group) {
  if (group->size++ == 0) groups_[member->graph][member->agent_] = group;
  member->group_ = std::move(group);
  member->queue_ = &reviews_;
  member->place_ = reviews_.insert(reviews_.end(), member.get());
  members_[id] = std::move(member);
}

std::shared_ptr<AgentTable::Member> AgentTable::Remove(uint64_t id) {
  auto entry = members_.extract(id);
  if (!entry) return nullptr;
  std::shared_ptr<Member> member = std::move(entry.mapped());
  std::exchange(member->queue_, nullptr)->erase(member->place_);
  if (--member->group_->size == 0) {
    const auto groups = groups_.find(member->graph);
    groups->second.erase(member->agent_);
    if (groups->second.empty()) {
      groups_.erase(groups);
      changed_graphs_.erase(member->graph);
    }
  }
  return member;
}

std::vector<std::shared_ptr<AgentTable::Member>> AgentTable::RemoveAll() {
  std::vector<std::shared_ptr<Member>> removed;
  for (auto next = members_.begin(); next != members_.end();)
    removed.push_back(Remove(next++->first));
  return removed;
}

void AgentTable::Move(Member& member, Queue& queue) {
  queue.splice(queue.end(), *std::exchange(member.queue_, &queue), member.place_);
}

void AgentTable::Touch(Member& member) {
  if (member.queue_ == &lent_) member.outdated_ = true;
  if (member.queue_ == &member.group_->idle) Move(member, reviews_);
}

bool AgentTable::TouchGraph(const std::string& graph) {
  if (!groups_.contains(graph)) return false;
  changed_graphs_.insert(graph);
  return true;
}

void AgentTable::TouchChangedGraphs() {
  for (const std::string& graph : changed_graphs_) {
    for (const auto& [agent, group] : groups_.at(graph)) {
      while (!group->idle.empty()) Move(*group->idle.front(), reviews_);
    }
    for (Member* member : lent_) {
      if (member->graph == graph) member->outdated_ = true;
    }
  }
  changed_graphs_.clear();
}

std::shared_ptr<AgentTable::Member> AgentTable::NextReview() {
  if (!changed_graphs_.empty()) TouchChangedGraphs();
  return Lend(reviews_);
}

std::shared_ptr<AgentTable::Member> AgentTable::NextSearch() { return Lend(searches_); }

std::shared_ptr<AgentTable::Member> AgentTable::Lend(Queue& queue) {
  if (queue.empty()) return nullptr;
  Member& member = *queue.front();
  member.outdated_ = false;
  Move(member, lent_);
  return member.shared_from_this();
}

void AgentTable::Return(Member& member, bool needs_search) {
  if (member.removed()) return;
  Move(member, needs_search ? searches_ : member.outdated_ ? reviews_ : member.group_->idle);
}

}  // namespace waypost
