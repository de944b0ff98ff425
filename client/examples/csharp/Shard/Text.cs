using System.Text.Json;
using Waypost;

namespace Example;

/// <summary>Spells answers as the API and the other shards do.</summary>
internal static class Text
{
    public static string Name(Enum value) =>
        JsonNamingPolicy.SnakeCaseUpper.ConvertName(value.ToString());

    public static string Of(Outcome outcome) => $"OUTCOME_{Name(outcome)}";

    // Adding 0 turns -0 into 0.
    public static string Of(Point point) => $"{point.X + 0:0.##},{point.Y + 0:0.##}";

    public static string Describe(PathSummary path) =>
        path.Header.Outcome == Outcome.Found ? $"cost {path.Cost:F2}" : Of(path.Header.Outcome);

    public static string Describe(JsonElement reply)
    {
        string outcome = reply.GetProperty("outcome").ToString();
        return outcome == Of(Outcome.Found)
            ? $"cost {reply.GetProperty("cost").GetDouble():F2}" : outcome;
    }
}
