// Checks the parts of the binding that the shard does not reach. tests/examples/csharp_test.py runs
// each check from the top of a checkout.

using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Waypost;

const string Harbor = "client/examples/harbor.map";

Action check = args switch
{
    ["layout"] => PrintLayout,
    ["version"] => () => Console.WriteLine(Mirror.LibraryVersion),
    ["navmesh"] => CheckNavmesh,
    ["crowd"] => CheckCrowd,
    ["errors"] => CheckErrors,
    ["follow", string address] => () => CheckFollowing(address),
    _ => throw new ArgumentException("there is no such check"),
};
check();

static void PrintLayout()
{
    const BindingFlags Fields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
    static string InC(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(
        Regex.Replace(name, "^Native|Summary$|^[_<]|>.*", ""));
    static int SizeOf(Type type) => RuntimeHelpers.SizeOf(type.TypeHandle);

    foreach (Type type in typeof(Mirror).Assembly.GetTypes().Where(
        type => type is { IsLayoutSequential: true, Namespace: "Waypost", IsNested: false }))
    {
        Console.WriteLine($"{InC(type.Name)} {SizeOf(type)}");
        foreach (FieldInfo field in type.GetFields(Fields))
        {
            Console.WriteLine($"{InC(type.Name)}.{InC(field.Name)} " +
                              $"{Marshal.OffsetOf(type, field.Name)} {SizeOf(field.FieldType)}");
        }
    }
}

static void CheckNavmesh()
{
    using var mirror = new Mirror();
    mirror.Load("fort", ["client/examples/fort.obj"]);
    Point start = new(25, 0, 3), goal = new(35, 0, 3); // A wall is between them.
    var link = new { source = Json(start), target = Json(goal), cost = 1, area = 5, needs = 8 };
    Edit(mirror, "fort", new { add_link = new { name = "leap", link } });
    using Query query = mirror.OpenQuery("fort", new { agent = new { abilities = 8 } });

    var corners = new Corner[8];
    PathSummary path = query.FindPath(start, goal, corners);
    Equal((2ul, Outcome.Found, 1.0), (path.Header.Version, path.Header.Outcome, path.Cost));
    Corner landing = corners.Single(corner => corner.Link);
    Equal((5u, 8u, goal.X), (landing.Area, landing.Needs, landing.Place.Position.X));
    Equal(path.CornerCount, query.FindPath(start, goal, []).CornerCount);

    Answer ground = query.Height(new Place(goal with { Y = 1 }));
    Equal(landing.Place, ground.Place);
    Equal(1 - ground.Place.Position.Y, ground.Distance);
    Equal(Outcome.StartOffGraph, query.Height(new Place(new Point(-9, 0, 3))).Header.Outcome);
    Equal(true, query.Nearest(new Point(-9, 0, 3)).Distance is >= 9 and < 11);

    Answer hit = query.Raycast(start, goal);
    Equal((true, -1.0), (hit.Blocked, Math.Round(hit.Normal.X)));
    Equal(true, hit.Place.Position.X is > 28 and <= 29.5);
}

static void CheckCrowd()
{
    using var mirror = new Mirror();
    mirror.Load("harbor", [Harbor]);
    using Query query = mirror.OpenQuery("harbor");
    static CrowdAgent Agent(Point at, params Point[] route) =>
        new(new Place(at), Radius: 0.3, MaxSpeed: 2) { Route = route };
    CrowdAgent[] crowd =
    [
        Agent(new(50, 9), new(50, 9), new(56, 9)) with { Velocity = new(2, 0) },
        Agent(new(14, 13), new Point(15, 13)) with { StopDistance = 1 },
        Agent(new(8, 2), new Point(11, 2)),
        Agent(new(-50, -50)),
    ];
    var steps = new Steering[crowd.Length];
    Equal(1ul, query.Steer(new CrowdSettings(TimeStep: 0.125), crowd, steps).Version);
    Equal((new Point(50.25, 9), new Point(2, 0)), (steps[0].Place.Position, steps[0].Velocity));
    Equal((1, false, false), (steps[0].Passed, steps[0].Arrived, steps[0].Lost));
    Equal((true, false), (steps[1].Arrived, steps[1].Lost));
    Equal((false, true), (steps[2].Arrived, steps[2].Lost));
    Equal((StatusCode.OutOfRange, crowd[3].Place), (steps[3].Error, steps[3].Place));
    Throws<ArgumentOutOfRangeException>(() => query.Steer(new(0.25), crowd, new Steering[3]));
}

static void CheckErrors()
{
    var mirror = new Mirror();
    WaypostException error = Throws<WaypostException>(() => mirror.Load("harbor", ["höfn.map"]));
    Equal(true, error.Message.Contains("höfn.map"));
    Equal(StatusCode.NotFound, Throws<WaypostException>(() => mirror.OpenQuery("harbor")).Code);
    Equal(StatusCode.Unimplemented,
          Throws<WaypostException>(() => mirror.Call("No", new { })).Code);

    mirror.Load("harbor", [Harbor], new { cell_size = 2 });
    // Field 1 of both the request and the reply is the name.
    byte[] name = [0x0a, 6, .. Encoding.UTF8.GetBytes("harbor")];
    Equal(true, mirror.CallProtobuf("DescribeGraph", name).AsSpan().StartsWith(name));
    Throws<WaypostException>(() => mirror.CallProtobuf("DescribeGraph", name.AsSpan(0, 4)));

    Query query = mirror.OpenQuery("harbor");
    Equal(StatusCode.InvalidArgument,
          Throws<WaypostException>(() => query.Nearest(new Point(double.NaN, 0))).Code);
    mirror.Dispose();
    Throws<ObjectDisposedException>(mirror.CatchUp);
    Equal(3.0, query.WallDistance(new Place(new Point(6, 4)), maxDistance: 9).Distance);
    query.Dispose();
    Throws<ObjectDisposedException>(() => query.Nearest(default));
}

static void CheckFollowing(string address)
{
    using var writer = new Mirror(new() { Address = address, Graphs = ["other*", "harbor*"] });
    writer.Load("harbor", [Harbor]);
    using var reader = new Mirror(new() { Address = address, Graphs = ["harbor"] });
    using Query query = reader.OpenQuery("harbor");
    Header Ask() => query.Nearest(default).Header;

    var cells = new { x = 3, y = 2 };
    Edit(writer, "harbor", new { paint_cells = new { cells, open = false } });
    reader.CatchUp();
    reader.CheckConnected();
    Equal((2ul, false), (Ask().Version, Ask().Stale));

    Console.WriteLine("Stop the server");
    Equal(true, SpinWait.SpinUntil(() => Ask().Stale, TimeSpan.FromMinutes(1)));
    Equal((2ul, Outcome.Found), (Ask().Version, Ask().Outcome));
    Equal(StatusCode.Unavailable, Throws<WaypostException>(reader.CheckConnected).Code);
}

static object Json(Point point) => new { x = point.X, y = point.Y, z = point.Z };

static void Edit(Mirror mirror, string name, object change) =>
    mirror.Call("EditGraph", new { name, edits = new[] { change } });

static void Equal<T>(T expected, T actual, [CallerLineNumber] int line = 0)
{
    if (!EqualityComparer<T>.Default.Equals(expected, actual))
    {
        throw new InvalidOperationException($"line {line}: expected {expected} but got {actual}");
    }
}

static T Throws<T>(Action action, [CallerLineNumber] int line = 0) where T : Exception
{
    try
    {
        action();
    }
    catch (T error)
    {
        return error;
    }
    throw new InvalidOperationException($"line {line}: no {typeof(T).Name} was thrown");
}
