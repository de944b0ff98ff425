using Waypost;

namespace Example;

/// <summary>Walks to a goal. A mirror has no plan stream to send it a new route, so it finds one
/// whenever the graph's version changes.</summary>
internal sealed class Guard(Query query, Point start, Point goal)
{
    private Corner[] _route = new Corner[64];
    private PathSummary _path;
    private int _next;

    public Place Place { get; private set; } = new(start);

    public void UpdateRoute()
    {
        // Every answer names its version, and a height costs far less than a path.
        if (query.Height(Place).Header.Version == _path.Header.Version)
        {
            return;
        }
        _path = query.FindPath(Place.Position, goal, _route);
        // The graph may change between two calls, so one retry is not always enough.
        while (_path.CornerCount > _route.Length)
        {
            _route = new Corner[2 * _path.CornerCount];
            _path = query.FindPath(Place.Position, goal, _route);
        }
        _next = 1; // The first corner is where the guard stands.
        Console.WriteLine($"Route for version {_path.Header.Version}: {Text.Describe(_path)}");
    }

    /// <summary>Returns false if it has arrived, or has no way to go.</summary>
    public bool Step()
    {
        UpdateRoute();
        if (_next >= _path.CornerCount)
        {
            return false;
        }
        Place = _route[_next++].Place;
        return true;
    }
}
