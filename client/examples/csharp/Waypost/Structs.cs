// The library reads and writes these in place, so their fields keep the order and sizes that
// waypost.h gives them. Its flags have four bytes, and so cannot be fields of type bool.

using System.Runtime.InteropServices;

namespace Waypost;

/// <summary>A position or direction, in the graph's axes and units.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct Point(double X, double Y, double Z = 0);

/// <summary>A position, and the node that an earlier answer gave for it. Any node is safe, and the
/// right one spares a look-up.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct Place(Point Position, ulong Node = 0);

public enum Outcome
{
    Unspecified = 0,
    Found = 1,
    Partial = 2,
    Unreachable = 3,
    BudgetExhausted = 4,
    StartOffGraph = 5,
    GoalOffGraph = 6,
}

[StructLayout(LayoutKind.Sequential)]
public readonly struct Header
{
    /// <summary>The version of the graph that the answer is right for.</summary>
    public readonly ulong Version;
    public readonly Outcome Outcome;
    private readonly int _stale;

    /// <summary>The mirror has lost the server, which may have a later version.</summary>
    public bool Stale => _stale != 0;
}

/// <summary>All but the header is 0 unless the outcome is Found.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly struct Answer
{
    public readonly Header Header;
    public readonly Place Place;
    /// <summary>The wall's normal, toward the agent, if a wall was met.</summary>
    public readonly Point Normal;
    /// <summary>The distance from the origin to the place.</summary>
    public readonly double Distance;
    private readonly int _blocked;

    public bool Blocked => _blocked != 0;
}

/// <summary>A point of a path, and the segment that arrives at it.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly struct Corner
{
    public readonly Place Place;
    public readonly uint Area;
    /// <summary>The mask of the abilities that the segment needs.</summary>
    public readonly uint Needs;
    private readonly int _link;

    /// <summary>The segment is a link, such as a jump, and not a walk.</summary>
    public bool Link => _link != 0;
}

[StructLayout(LayoutKind.Sequential)]
public readonly struct PathSummary
{
    public readonly Header Header;
    public readonly double Cost;
    private readonly nuint _cornerCount;

    /// <summary>All the corners of the path, even if there was room for fewer.</summary>
    public int CornerCount => checked((int)_cornerCount);
}

/// <summary>As in the API's SteerQuery. Times are in seconds, and 0 gives the default of all but
/// the first.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct CrowdSettings(
    double TimeStep, double TimeHorizon = 0, double AgentHeight = 0, uint MaxNeighbours = 0);

/// <summary>One agent's next step.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly struct Steering
{
    public readonly Place Place;
    public readonly Point Velocity;
    /// <summary>This agent's own error, which leaves it where it was.</summary>
    public readonly StatusCode Error;
    private readonly uint _passed;
    private readonly int _arrived;
    private readonly int _lost;

    /// <summary>How many points to drop from the front of its route.</summary>
    public int Passed => (int)_passed;
    public bool Arrived => _arrived != 0;
    /// <summary>A wall is between it and its route, so it needs a new path.</summary>
    public bool Lost => _lost != 0;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeCrowdAgent
{
    public Place Place;
    public Point Velocity;
    public double Radius;
    public double MaxSpeed;
    public double StopDistance;
    public Point* Route;
    public uint RouteSize;
    public uint Priority;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeOptions
{
    public nuint Size;
    public nint Address;
    public nint* Graphs;
    public nuint GraphCount;
    public nint Token;
    public nint CaFile;
    public nint CertificateFile;
    public nint KeyFile;
    public nint ServerName;
    public int Tls;
    public int Insecure;
    public nint IndexFolder;
    public ulong IndexBudgetBytes;
}
