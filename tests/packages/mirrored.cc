// A program with both the SDK and the shared library, which must share one copy of the messages.

#include <iostream>

#include "waypost/mirror.h"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  waypost::Client client({.address = argv[1]});
  const auto mirror = waypost::Mirror::Follow({.address = argv[1]}, {"harbor"});
  if (!mirror.ok()) {
    std::cerr << mirror.status() << '\n';
    return 1;
  }
  const auto query = waypost::MakeQuery("harbor", waypost::At(3, 2), waypost::At(68, 20));
  const waypost::v1::PathReply here = (*mirror)->FindPath(query).value();
  std::cout << here.goal().ShortDebugString() << '\n';
  return here.cost() > 0 && here.cost() == client.FindPath(query).value().cost() ? 0 : 1;
}
