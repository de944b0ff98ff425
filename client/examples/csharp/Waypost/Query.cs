using System.Runtime.InteropServices;

namespace Waypost;

/// <summary>A member of a crowd, as the API's CrowdAgent.</summary>
[StructLayout(LayoutKind.Auto)] // The library is given a NativeCrowdAgent instead.
public record struct CrowdAgent(Place Place, double Radius, double MaxSpeed)
{
    /// <summary>How it moved in the last step, in units a second.</summary>
    public Point Velocity { get; set; }
    /// <summary>The corners still ahead; at most 64, and the next four are enough.</summary>
    public ReadOnlyMemory<Point> Route { get; set; }
    public double StopDistance { get; set; }
    /// <summary>It gives way to those with a higher number.</summary>
    public uint Priority { get; set; }
}

/// <summary>Small questions about one graph, for one kind of agent. Each is answered from the
/// version that the mirror has then. For one thread at a time.</summary>
public sealed class Query : IDisposable
{
    private readonly QueryHandle _handle;
    // These are kept between calls, so that a tick makes no garbage.
    private NativeCrowdAgent[] _agents = [];
    private Point[] _routes = [];

    internal Query(QueryHandle handle) => _handle = handle;

    /// <summary>The nearest place to stand on, within the snap distance if there is one.</summary>
    public Answer Nearest(in Point origin)
    {
        Native.Check(Native.waypost_nearest(_handle, origin, out Answer answer));
        return answer;
    }

    /// <summary>The nearest ground straight above or below.</summary>
    public Answer Height(in Place origin)
    {
        Native.Check(Native.waypost_height(_handle, origin, out Answer answer));
        return answer;
    }

    /// <summary>Where a short step ends, if it slides along the walls.</summary>
    public Answer Slide(in Place origin, in Point target)
    {
        Native.Check(Native.waypost_slide(_handle, origin, target, out Answer answer));
        return answer;
    }

    /// <summary>The nearest wall. If none is in range, the answer is not Blocked.</summary>
    public Answer WallDistance(in Place origin, double maxDistance)
    {
        Native.Check(Native.waypost_wall_distance(_handle, origin, maxDistance, out Answer answer));
        return answer;
    }

    /// <summary>Where a straight walk ends.</summary>
    public Answer Raycast(in Point origin, in Point target)
    {
        Native.Check(Native.waypost_raycast(_handle, origin, target, out Answer answer));
        return answer;
    }

    /// <summary>Writes as many of the path's first corners as there is room for.</summary>
    public PathSummary FindPath(in Point start, in Point goal, Span<Corner> corners)
    {
        Native.Check(Native.waypost_find_path(
            _handle, start, goal, corners, (nuint)corners.Length, out PathSummary path));
        return path;
    }

    /// <summary>Writes one step for each agent. Pass them in the same order each time.</summary>
    public unsafe Header Steer(
        in CrowdSettings settings, ReadOnlySpan<CrowdAgent> agents, Span<Steering> steps)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(steps.Length, agents.Length);
        int points = 0;
        foreach (CrowdAgent agent in agents)
        {
            points = checked(points + agent.Route.Length);
        }
        Reserve(ref _agents, agents.Length);
        Reserve(ref _routes, points);

        // The routes are copied to one array, so that one pin holds them all.
        fixed (Point* routes = _routes)
        {
            int used = 0;
            for (int i = 0; i < agents.Length; i++)
            {
                CrowdAgent agent = agents[i];
                agent.Route.Span.CopyTo(_routes.AsSpan(used));
                _agents[i] = new NativeCrowdAgent
                {
                    Place = agent.Place,
                    Velocity = agent.Velocity,
                    Radius = agent.Radius,
                    MaxSpeed = agent.MaxSpeed,
                    StopDistance = agent.StopDistance,
                    Route = routes + used,
                    RouteSize = (uint)agent.Route.Length,
                    Priority = agent.Priority,
                };
                used += agent.Route.Length;
            }
            Native.Check(Native.waypost_steer(
                _handle, settings, _agents, (nuint)agents.Length, steps, out Header header));
            return header;
        }
    }

    public void Dispose() => _handle.Dispose();

    private static void Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            array = new T[Math.Max(length, 2 * array.Length)];
        }
    }
}
