#!/usr/bin/python3
"""A shard in miniature: uploads the harbor, asks for a batch, and walks a guard past a gate.

    PYTHONPATH=build/python client/examples/python/shard.py client/examples/harbor.map [HOST:PORT]

docs/other-languages.md says how to generate the package `waypost.v1` in build/python.
"""

import argparse
import pathlib
import queue
import sys
import uuid
from typing import Iterator

import grpc
from waypost.v1 import (common_pb2, edit_pb2, graph_pb2, graph_service_pb2, graph_service_pb2_grpc,
                        path_pb2, path_service_pb2, path_service_pb2_grpc, plan_service_pb2,
                        plan_service_pb2_grpc)

GRAPH = "example/python"
BARRACKS = (3, 2)
WAREHOUSE = (68, 20)  # Behind the gate.
ISLAND = (38, 18)
GATE = graph_pb2.Door(name="gate", cells=[graph_pb2.Rectangle(x=66, y=11, width=2)])
CHUNK_BYTES = 1 << 20
TIMEOUT_SECONDS = 30


class Refusal(Exception):
    """The error of one query in a batch, or of one command in a stream."""


def at(x: float, y: float) -> common_pb2.Location:
    return common_pb2.Location(position=common_pb2.Point(x=x, y=y))


def reply_of(result: path_service_pb2.PathResult | plan_service_pb2.PlanUpdate
             ) -> path_pb2.PathReply:
    if result.HasField("error"):
        raise Refusal(result.error.message)
    return result.reply


def describe(reply: path_pb2.PathReply) -> str:
    """Having no path is an outcome, not an error."""
    if reply.outcome == path_pb2.OUTCOME_FOUND:
        return f"cost {reply.cost:.2f}"
    return path_pb2.Outcome.Name(reply.outcome)


def upload(graphs: graph_service_pb2_grpc.GraphServiceStub, file: pathlib.Path) -> None:
    # Read first: gRPC hides an exception that is raised while it draws on the iterator.
    data = file.read_bytes()

    def requests() -> Iterator[graph_service_pb2.UploadGraphRequest]:
        yield graph_service_pb2.UploadGraphRequest(header={"name": GRAPH})
        yield graph_service_pb2.UploadGraphRequest(chunk={"file_name": file.name})
        for start in range(0, len(data), CHUNK_BYTES):
            yield graph_service_pb2.UploadGraphRequest(
                chunk={"data": data[start:start + CHUNK_BYTES]})

    info = graphs.UploadGraph(requests(), timeout=TIMEOUT_SECONDS)
    print(f"Uploaded {info.name}: {info.node_count} open cells")


def edit(graphs: graph_service_pb2_grpc.GraphServiceStub, change: edit_pb2.Edit) -> None:
    # With a key, the same request could be sent again after a lost reply.
    request = graph_service_pb2.EditGraphRequest(
        name=GRAPH, edits=[change], idempotency_key=str(uuid.uuid4()))
    graphs.EditGraph(request, timeout=TIMEOUT_SECONDS)


def ask_batch(paths: path_service_pb2_grpc.PathServiceStub) -> None:
    def trip(goal: tuple[int, int], abilities: int = 0) -> path_pb2.PathQuery:
        return path_pb2.PathQuery(graph=GRAPH, start=at(*BARRACKS), goals=[at(*goal)],
                                  agent=common_pb2.Agent(abilities=abilities))

    trips = {
        "Walking to the warehouse": trip(WAREHOUSE),
        "Swimming to the warehouse": trip(WAREHOUSE, common_pb2.ABILITY_SWIM),
        "Walking to the island": trip(ISLAND),
    }
    batch = paths.FindPaths(path_service_pb2.PathBatch(queries=trips.values()),
                            timeout=TIMEOUT_SECONDS)
    for name, result in zip(trips, batch.results):
        print(f"{name}: {describe(reply_of(result))}")


class Guard:
    """One agent on a plan stream. A real shard puts many on one, each with its own `agent_id`."""

    def __init__(self, plans: plan_service_pb2_grpc.PlanServiceStub) -> None:
        self._requests: queue.Queue[plan_service_pb2.PlanRequest | None] = queue.Queue()
        # A stream that lasts as long as the game would have no timeout.
        replies = plans.StreamPlans(iter(self._requests.get, None), timeout=TIMEOUT_SECONDS)
        self._updates = (update for reply in replies for update in reply.updates)
        self.route: list[tuple[float, float]] = []
        self.spot: tuple[float, float] = BARRACKS
        self.steps = 0
        self._send(start=plan_service_pb2.PlanSpec(
            graph=GRAPH, start=at(*self.spot), goal=at(*WAREHOUSE),
            shape=path_pb2.PATH_SHAPE_EVERY_NODE))

    def await_route(self) -> None:
        self._follow(next(self._updates))

    def walk(self) -> None:
        """Reports each step. The server answers a move only if it leaves the route."""
        for spot in self.route:
            self.spot = spot
            self.steps += 1
            self._send(move=at(*spot))
        self.route = []

    def finish(self) -> None:
        """Closes the stream, and takes any updates that were still due."""
        self._requests.put(None)
        for update in self._updates:
            self._follow(update)

    def _send(self, **command: object) -> None:
        self._requests.put(plan_service_pb2.PlanRequest(
            commands=[plan_service_pb2.PlanCommand(agent_id=1, **command)]))

    def _follow(self, update: plan_service_pb2.PlanUpdate) -> None:
        reply = reply_of(update)
        print(f"{plan_service_pb2.PlanReason.Name(update.reason)}: {describe(reply)}")
        # The first point is where the guard last said it was.
        self.route = [(point.x, point.y) for point in reply.points[1:]]


def run(channel: grpc.Channel, map_file: pathlib.Path) -> None:
    graphs = graph_service_pb2_grpc.GraphServiceStub(channel)
    upload(graphs, map_file)
    ask_batch(path_service_pb2_grpc.PathServiceStub(channel))

    edit(graphs, edit_pb2.Edit(put_door=GATE))
    guard = Guard(plan_service_pb2_grpc.PlanServiceStub(channel))
    guard.await_route()
    edit(graphs, edit_pb2.Edit(shut_door=GATE.name))
    guard.await_route()
    edit(graphs, edit_pb2.Edit(open_door=GATE.name))
    guard.await_route()
    guard.walk()
    guard.finish()
    print(f"The guard reached {guard.spot[0]:g},{guard.spot[1]:g} in {guard.steps} steps")
    graphs.DeleteGraph(graph_service_pb2.DeleteGraphRequest(name=GRAPH), timeout=TIMEOUT_SECONDS)


def main() -> None:
    parser = argparse.ArgumentParser(description="Walks a guard across the sample harbor.")
    parser.add_argument("map", type=pathlib.Path, help="client/examples/harbor.map")
    parser.add_argument("address", nargs="?", default="127.0.0.1:7420", help="HOST:PORT")
    arguments = parser.parse_args()
    try:
        with grpc.insecure_channel(arguments.address) as channel:
            run(channel, arguments.map)
    except grpc.RpcError as error:
        if error.code() == grpc.StatusCode.UNAVAILABLE:
            sys.exit(f"No server answers at {arguments.address}; start waypost-server there")
        sys.exit(f"{error.code().name}: {error.details()}")
    except (OSError, Refusal) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
