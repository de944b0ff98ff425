// A shard in miniature: uploads the harbor, asks for a batch, walks a guard past a gate, and steers
// two sentries past each other. Only its writes go to the server; a mirror answers the rest.
//
//   LD_LIBRARY_PATH=build/lib dotnet build/csharp/shard.dll client/examples/harbor.map [HOST:PORT]

using System.Text.Json;
using Waypost;

namespace Example;

internal static class Shard
{
    private const string Graph = "example/csharp";
    private const uint Swim = 1;
    private static readonly Point Barracks = new(3, 2);
    private static readonly Point Warehouse = new(68, 20); // Behind the gate.
    private static readonly Point Island = new(38, 18);

    private static int Main(string[] args)
    {
        if (args.Length is < 1 or > 2)
        {
            Console.Error.WriteLine("usage: shard client/examples/harbor.map [HOST:PORT]");
            return 2;
        }
        string address = args.Length > 1 ? args[1] : "127.0.0.1:7420";
        try
        {
            // The star lets the mirror follow a graph that does not exist yet.
            using var mirror = new Mirror(new() { Address = address, Graphs = [Graph + "*"] });
            Run(mirror, args[0]);
            return 0;
        }
        catch (WaypostException error)
        {
            Console.Error.WriteLine(error.Code == StatusCode.Unavailable
                ? $"No server answers at {address}; start waypost-server there"
                : $"{Text.Name(error.Code)}: {error.Message}");
        }
        catch (DllNotFoundException)
        {
            Console.Error.WriteLine(
                "libwaypost.so or a library that it needs is missing; set LD_LIBRARY_PATH");
        }
        return 1;
    }

    private static void Run(Mirror mirror, string mapFile)
    {
        mirror.Load(Graph, [mapFile]);
        JsonElement info = mirror.Call("DescribeGraph", new { name = Graph });
        Console.WriteLine($"Uploaded {Graph}: {info.GetProperty("node_count")} open cells");
        AskBatch(mirror);
        WalkGuard(mirror);
        using Query query = mirror.OpenQuery(Graph);
        AskSmallQuestions(query);
        Sentries.ChangePosts(query, Barracks, new Point(12, 7));
        mirror.Call("DeleteGraph", new { name = Graph });
    }

    private static void AskBatch(Mirror mirror)
    {
        static object At(Point point) => new { position = new { x = point.X, y = point.Y } };
        static object Trip(Point goal, uint abilities = 0) => new
        {
            graph = Graph,
            start = At(Barracks),
            goals = new[] { At(goal) },
            agent = new { abilities },
        };

        (string Name, object Query)[] trips =
        [
            ("Walking to the warehouse", Trip(Warehouse)),
            ("Swimming to the warehouse", Trip(Warehouse, Swim)),
            ("Walking to the island", Trip(Island)),
        ];
        JsonElement batch = mirror.Call("FindPaths", new { queries = trips.Select(t => t.Query) });
        foreach (var (trip, result) in trips.Zip(batch.GetProperty("results").EnumerateArray()))
        {
            if (result.TryGetProperty("error", out JsonElement error))
            {
                throw new WaypostException((StatusCode)error.GetProperty("code").GetInt32(),
                                           error.GetProperty("message").ToString());
            }
            Console.WriteLine($"{trip.Name}: {Text.Describe(result.GetProperty("reply"))}");
        }
    }

    private static void WalkGuard(Mirror mirror)
    {
        var cells = new[] { new { x = 66, y = 11, width = 2 } };
        Edit(mirror, new { put_door = new { name = "gate", cells } });
        using Query query = mirror.OpenQuery(Graph, new { shape = "PATH_SHAPE_EVERY_NODE" });
        var guard = new Guard(query, Barracks, Warehouse);
        guard.UpdateRoute();
        Edit(mirror, new { shut_door = "gate" });
        guard.UpdateRoute();
        Edit(mirror, new { open_door = "gate" });
        int steps = 0;
        while (guard.Step())
        {
            steps++;
        }
        Console.WriteLine($"The guard reached {Text.Of(guard.Place.Position)} in {steps} steps");
    }

    // With a key, the same request could be sent again after a lost reply.
    private static void Edit(Mirror mirror, object change) => mirror.Call("EditGraph", new
    {
        name = Graph,
        edits = new[] { change },
        idempotency_key = Guid.NewGuid(),
    });

    private static void AskSmallQuestions(Query query)
    {
        static void Print(string question, Answer answer, string ifFound) => Console.WriteLine(
            $"{question}: " +
            (answer.Header.Outcome == Outcome.Found ? ifFound : Text.Of(answer.Header.Outcome)));

        Answer ground = query.Height(new Place(Barracks));
        Print("The ground at the barracks", ground, $"height {ground.Place.Position.Z:0.##}");

        Answer wall = query.WallDistance(ground.Place, maxDistance: 5);
        Print("The nearest wall", wall, wall.Blocked
            ? $"{wall.Distance:0.##} away at {Text.Of(wall.Place.Position)}" : "none in range");

        Answer step = query.Slide(ground.Place, new Point(5, 0));
        Print("A step toward 5,0", step, $"ends at {Text.Of(step.Place.Position)}" +
            (step.Blocked ? $" on a wall that faces {Text.Of(step.Normal)}" : ""));
    }
}
