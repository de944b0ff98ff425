using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Waypost;

// A SafeHandle puts off its release until no call is using it, as waypost_close requires.
internal sealed class MirrorHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.waypost_close(handle);
        return true;
    }
}

// A query keeps its mirror alive inside the library, so the two may be released in either order.
internal sealed class QueryHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.waypost_query_close(handle);
        return true;
    }
}

internal sealed class ReplyHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        Native.waypost_free(handle);
        return true;
    }
}

/// <summary>The functions of waypost.h, under their own names.</summary>
internal static unsafe partial class Native
{
    private const string Library = "waypost";

    /// <summary>The cause is kept for each thread, so no await may come before this.</summary>
    public static void Check(StatusCode code)
    {
        if (code != StatusCode.Ok)
        {
            throw new WaypostException(code, Marshal.PtrToStringUTF8(waypost_last_error())!);
        }
    }

    // The library owns the text of the next two. Marshalling it as a string would free it.
    [LibraryImport(Library)]
    public static partial nint waypost_version();

    [LibraryImport(Library)]
    private static partial nint waypost_last_error();

    [LibraryImport(Library)]
    public static partial StatusCode waypost_open(
        in NativeOptions options, out MirrorHandle mirror);

    [LibraryImport(Library)]
    public static partial void waypost_close(nint mirror);

    [LibraryImport(Library)]
    public static partial StatusCode waypost_check_connected(MirrorHandle mirror);

    [LibraryImport(Library)]
    public static partial StatusCode waypost_catch_up(MirrorHandle mirror);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial StatusCode waypost_load(
        MirrorHandle mirror, string graph, string[] files, nuint fileCount, string? options);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial StatusCode waypost_call(
        MirrorHandle mirror, string method, ReadOnlySpan<byte> request, nuint requestSize,
        out ReplyHandle reply, out nuint replySize);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial StatusCode waypost_call_json(
        MirrorHandle mirror, string method, string request, out ReplyHandle reply);

    [LibraryImport(Library)]
    public static partial void waypost_free(nint reply);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial StatusCode waypost_query_open(
        MirrorHandle mirror, string graph, string? options, out QueryHandle query);

    [LibraryImport(Library)]
    public static partial void waypost_query_close(nint query);

    [LibraryImport(Library)]
    public static partial StatusCode waypost_nearest(
        QueryHandle query, in Point origin, out Answer answer);

    [LibraryImport(Library)]
    public static partial StatusCode waypost_height(
        QueryHandle query, in Place origin, out Answer answer);

    [LibraryImport(Library)]
    public static partial StatusCode waypost_slide(
        QueryHandle query, in Place origin, in Point target, out Answer answer);

    [LibraryImport(Library)]
    public static partial StatusCode waypost_wall_distance(
        QueryHandle query, in Place origin, double maxDistance, out Answer answer);

    [LibraryImport(Library)]
    public static partial StatusCode waypost_raycast(
        QueryHandle query, in Point origin, in Point target, out Answer answer);

    [LibraryImport(Library)]
    public static partial StatusCode waypost_find_path(
        QueryHandle query, in Point start, in Point goal, Span<Corner> corners, nuint capacity,
        out PathSummary path);

    [LibraryImport(Library)]
    public static partial StatusCode waypost_steer(
        QueryHandle query, in CrowdSettings settings, ReadOnlySpan<NativeCrowdAgent> agents,
        nuint count, Span<Steering> steps, out Header header);
}
