using Waypost;

namespace Example;

internal static class Sentries
{
    private const int MaxTicks = 600;
    private static readonly CrowdSettings Settings = new(TimeStep: 0.1);

    /// <summary>Steers two sentries, who meet head on, each to the other's post.</summary>
    public static void ChangePosts(Query query, Point first, Point second)
    {
        Point[] goals = [second, first];
        CrowdAgent[] crowd =
        [
            new(new Place(first), Radius: 0.3, MaxSpeed: 2) { Priority = 1 },
            new(new Place(second), Radius: 0.3, MaxSpeed: 2),
        ];
        var steps = new Steering[crowd.Length];
        for (int tick = 0; tick < MaxTicks && !steps.All(step => step.Arrived); tick++)
        {
            for (int i = 0; i < crowd.Length; i++)
            {
                if (tick == 0 || steps[i].Lost)
                {
                    crowd[i].Route = FindRoute(query, crowd[i].Place.Position, goals[i]);
                }
            }
            query.Steer(Settings, crowd, steps);
            for (int i = 0; i < crowd.Length; i++)
            {
                if (steps[i].Error != StatusCode.Ok)
                {
                    throw new WaypostException(steps[i].Error, $"sentry {i + 1} cannot be steered");
                }
                crowd[i].Place = steps[i].Place;
                crowd[i].Velocity = steps[i].Velocity;
                crowd[i].Route = crowd[i].Route[steps[i].Passed..];
            }
        }
        IEnumerable<string> cells = crowd.Select(sentry => sentry.Place.Position)
            .Select(at => Text.Of(new Point(Math.Round(at.X), Math.Round(at.Y))));
        Console.WriteLine($"The sentries reached {string.Join(" and ", cells)}");
    }

    private static Point[] FindRoute(Query query, Point start, Point goal)
    {
        var corners = new Corner[64];
        PathSummary path = query.FindPath(start, goal, corners);
        return [.. corners.Take(path.CornerCount).Skip(1).Select(corner => corner.Place.Position)];
    }
}
