import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.protobuf.ByteString;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import waypost.v1.*;

/**
 * A shard in miniature: uploads the harbor, asks for a batch, and walks a guard past a gate.
 *
 * <pre>
 * client/examples/java/build build/java
 * java -jar build/java/shard.jar client/examples/harbor.map [HOST:PORT]
 * </pre>
 */
public final class Shard {
  private static final String GRAPH = "example/java";
  private static final Point BARRACKS = point(3, 2);
  private static final Point WAREHOUSE = point(68, 20); // Behind the gate.
  private static final Point ISLAND = point(38, 18);
  private static final Rectangle GATEWAY =
      Rectangle.newBuilder().setX(66).setY(11).setWidth(2).build();
  private static final Door GATE = Door.newBuilder().setName("gate").addCells(GATEWAY).build();
  private static final int CHUNK_BYTES = 1 << 20;
  private static final int TIMEOUT_SECONDS = 30;

  private final ManagedChannel channel;

  private Shard(ManagedChannel channel) {
    this.channel = channel;
  }

  /** The error of one query in a batch, or of one command in a stream. */
  private static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    Refusal(waypost.v1.Error error) {
      super(error.getMessage());
    }
  }

  /** Hands a stream's replies from gRPC's threads to the game's. */
  private static final class Inbox<T> implements StreamObserver<T> {
    private final BlockingQueue<Optional<T>> replies = new LinkedBlockingQueue<>();
    private volatile Status status = Status.OK;

    @Override
    public void onNext(T reply) {
      replies.add(Optional.of(reply));
    }

    @Override
    public void onError(Throwable error) {
      status = Status.fromThrowable(error);
      onCompleted();
    }

    @Override
    public void onCompleted() {
      replies.add(Optional.empty());
    }

    /** Waits for the next reply. Returns none at the stream's end, and throws if it failed. */
    Optional<T> take() throws InterruptedException {
      Optional<T> reply = replies.take();
      if (reply.isEmpty()) {
        replies.add(reply); // A later call must not wait for ever.
        if (!status.isOk()) {
          throw status.asRuntimeException();
        }
      }
      return reply;
    }
  }

  /** One agent on a plan stream. A real shard puts many on one, each with its own agent id. */
  private static final class Guard {
    private final Inbox<PlanReply> inbox = new Inbox<>();
    private final Queue<PlanUpdate> updates = new ArrayDeque<>();
    private final StreamObserver<PlanRequest> requests;
    private List<PathPoint> route = List.of();
    private Point spot = BARRACKS;
    private int steps;

    Guard(PlanServiceGrpc.PlanServiceStub plans) {
      // A stream that lasts as long as the game would have no deadline.
      requests = plans.withDeadlineAfter(TIMEOUT_SECONDS, SECONDS).streamPlans(inbox);
      var spec = PlanSpec.newBuilder().setGraph(GRAPH).setStart(at(spot)).setGoal(at(WAREHOUSE));
      send(PlanCommand.newBuilder().setStart(spec.setShape(PathShape.PATH_SHAPE_EVERY_NODE)));
    }

    /** Follows the next update. Returns false when no more will come. */
    boolean awaitRoute() throws InterruptedException {
      while (updates.isEmpty()) {
        Optional<PlanReply> reply = inbox.take();
        if (reply.isEmpty()) {
          return false;
        }
        updates.addAll(reply.get().getUpdatesList());
      }
      PlanUpdate update = updates.remove();
      if (update.hasError()) {
        throw new Refusal(update.getError());
      }
      System.out.println(update.getReason() + ": " + describe(update.getReply()));
      // The first point is where the guard last said it was.
      route = update.getReply().getPointsList().stream().skip(1).toList();
      return true;
    }

    /** Reports each step. The server answers a move only if it leaves the route. */
    void walk() {
      for (PathPoint next : route) {
        spot = point(next.getX(), next.getY());
        steps++;
        send(PlanCommand.newBuilder().setMove(at(spot)));
      }
      route = List.of();
    }

    /** Closes the stream, and takes any updates that were still due. */
    void finish() throws InterruptedException {
      requests.onCompleted();
      while (awaitRoute()) {
        // Each update is printed as it is followed.
      }
    }

    private void send(PlanCommand.Builder command) {
      requests.onNext(PlanRequest.newBuilder().addCommands(command.setAgentId(1)).build());
    }
  }

  private static Point point(double x, double y) {
    return Point.newBuilder().setX(x).setY(y).build();
  }

  private static Location at(Point spot) {
    return Location.newBuilder().setPosition(spot).build();
  }

  /** Having no path is an outcome, not an error. */
  private static String describe(PathReply reply) {
    if (reply.getOutcome() == Outcome.OUTCOME_FOUND) {
      return String.format(Locale.ROOT, "cost %.2f", reply.getCost());
    }
    return reply.getOutcome().name();
  }

  /** A stub's deadline is a fixed moment, so each call takes a new stub. */
  private GraphServiceGrpc.GraphServiceBlockingStub graphs() {
    return GraphServiceGrpc.newBlockingStub(channel).withDeadlineAfter(TIMEOUT_SECONDS, SECONDS);
  }

  private void upload(Path file) throws IOException, InterruptedException {
    try (var input = new FileInputStream(file.toFile())) {
      var inbox = new Inbox<GraphInfo>();
      var stub = GraphServiceGrpc.newStub(channel).withDeadlineAfter(TIMEOUT_SECONDS, SECONDS);
      StreamObserver<UploadGraphRequest> requests = stub.uploadGraph(inbox);
      var header = UploadHeader.newBuilder().setName(GRAPH);
      requests.onNext(UploadGraphRequest.newBuilder().setHeader(header).build());
      var chunk = FileChunk.newBuilder().setFileName(file.getFileName().toString());
      do {
        requests.onNext(UploadGraphRequest.newBuilder().setChunk(chunk).build());
        chunk = FileChunk.newBuilder().setData(ByteString.copyFrom(input.readNBytes(CHUNK_BYTES)));
      } while (!chunk.getData().isEmpty());
      requests.onCompleted();
      GraphInfo info = inbox.take().orElseThrow();
      System.out.println("Uploaded " + info.getName() + ": " + info.getNodeCount() + " open cells");
    }
  }

  private void edit(Edit.Builder change) {
    // With a key, the same request could be sent again after a lost reply.
    String key = UUID.randomUUID().toString();
    var request = EditGraphRequest.newBuilder().setName(GRAPH).addEdits(change);
    graphs().editGraph(request.setIdempotencyKey(key).build());
  }

  private record Trip(String name, Point goal, int abilities) {}

  private void askBatch() {
    var trips = List.of(new Trip("Walking to the warehouse", WAREHOUSE, 0),
        new Trip("Swimming to the warehouse", WAREHOUSE, Ability.ABILITY_SWIM_VALUE),
        new Trip("Walking to the island", ISLAND, 0));
    var batch = PathBatch.newBuilder();
    for (Trip trip : trips) {
      batch.addQueries(PathQuery.newBuilder()
                           .setGraph(GRAPH)
                           .setStart(at(BARRACKS))
                           .addGoals(at(trip.goal()))
                           .setAgent(Agent.newBuilder().setAbilities(trip.abilities())));
    }
    var stub = PathServiceGrpc.newBlockingStub(channel).withDeadlineAfter(TIMEOUT_SECONDS, SECONDS);
    PathBatchReply reply = stub.findPaths(batch.build());
    for (int i = 0; i < trips.size(); i++) {
      PathResult result = reply.getResults(i);
      if (result.hasError()) {
        throw new Refusal(result.getError());
      }
      System.out.println(trips.get(i).name() + ": " + describe(result.getReply()));
    }
  }

  private void run(Path mapFile) throws IOException, InterruptedException {
    upload(mapFile);
    askBatch();

    edit(Edit.newBuilder().setPutDoor(GATE));
    var guard = new Guard(PlanServiceGrpc.newStub(channel));
    guard.awaitRoute();
    edit(Edit.newBuilder().setShutDoor(GATE.getName()));
    guard.awaitRoute();
    edit(Edit.newBuilder().setOpenDoor(GATE.getName()));
    guard.awaitRoute();
    guard.walk();
    guard.finish();
    System.out.printf(Locale.ROOT, "The guard reached %.0f,%.0f in %d steps%n", guard.spot.getX(),
        guard.spot.getY(), guard.steps);
    graphs().deleteGraph(DeleteGraphRequest.newBuilder().setName(GRAPH).build());
  }

  private static void exit(int status, String message) {
    System.err.println(message);
    System.exit(status);
  }

  public static void main(String[] args) throws InterruptedException {
    if (args.length < 1 || args.length > 2) {
      exit(2, "usage: java -jar shard.jar client/examples/harbor.map [HOST:PORT]");
    }
    String address = args.length == 2 ? args[1] : "127.0.0.1:7420";
    ManagedChannel channel = ManagedChannelBuilder.forTarget(address).usePlaintext().build();
    try {
      new Shard(channel).run(Path.of(args[0]));
    } catch (StatusRuntimeException error) {
      if (error.getStatus().getCode() == Status.Code.UNAVAILABLE) {
        exit(1, "No server answers at " + address + "; start waypost-server there");
      }
      exit(1, error.getMessage());
    } catch (IOException | Refusal error) {
      exit(1, error.getMessage());
    } finally {
      channel.shutdownNow();
    }
  }
}
