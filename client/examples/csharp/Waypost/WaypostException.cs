namespace Waypost;

/// <summary>gRPC's status codes.</summary>
public enum StatusCode
{
    Ok = 0,
    Cancelled = 1,
    Unknown = 2,
    InvalidArgument = 3,
    DeadlineExceeded = 4,
    NotFound = 5,
    AlreadyExists = 6,
    PermissionDenied = 7,
    ResourceExhausted = 8,
    FailedPrecondition = 9,
    Aborted = 10,
    OutOfRange = 11,
    Unimplemented = 12,
    Internal = 13,
    Unavailable = 14,
    DataLoss = 15,
    Unauthenticated = 16,
}

/// <summary>A call that failed. Having no path is an <see cref="Outcome"/> instead.</summary>
public sealed class WaypostException(StatusCode code, string message) : Exception(message)
{
    public StatusCode Code { get; } = code;
}
