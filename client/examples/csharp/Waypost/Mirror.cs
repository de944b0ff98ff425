using System.Runtime.InteropServices;
using System.Text.Json;

namespace Waypost;

/// <summary>Graphs in this process, which are asked on the caller's thread. Writes go to the
/// server, if there is one, and block until it answers. Thread-safe.</summary>
/// <remarks>A request or options may be any object that serialises to protobuf's JSON for the
/// message, such as <c>new { name = "harbor" }</c>.</remarks>
public sealed class Mirror : IDisposable
{
    private readonly MirrorHandle _handle;

    /// <summary>Blocks until it has the graphs.</summary>
    public unsafe Mirror(MirrorOptions? options = null)
    {
        options ??= new MirrorOptions();
        var texts = new List<nint>();
        nint Utf8(string? text)
        {
            texts.Add(Marshal.StringToCoTaskMemUTF8(text));
            return texts[^1];
        }

        try
        {
            nint[] graphs = [.. options.Graphs.Select(Utf8)];
            fixed (nint* pinnedGraphs = graphs)
            {
                var native = new NativeOptions
                {
                    Size = (nuint)sizeof(NativeOptions),
                    Address = Utf8(options.Address),
                    Graphs = pinnedGraphs,
                    GraphCount = (nuint)graphs.Length,
                    Token = Utf8(options.Token),
                    CaFile = Utf8(options.CaFile),
                    CertificateFile = Utf8(options.CertificateFile),
                    KeyFile = Utf8(options.KeyFile),
                    ServerName = Utf8(options.ServerName),
                    Tls = options.Tls ? 1 : 0,
                    Insecure = options.Insecure ? 1 : 0,
                    IndexFolder = Utf8(options.IndexFolder),
                    IndexBudgetBytes = options.IndexBudgetBytes,
                };
                Native.Check(Native.waypost_open(native, out _handle));
            }
        }
        finally
        {
            texts.ForEach(Marshal.FreeCoTaskMem);
        }
    }

    /// <summary>The library's release, such as "0.1.0".</summary>
    public static string LibraryVersion => Marshal.PtrToStringUTF8(Native.waypost_version())!;

    /// <summary>Throws the cause for which answers are stale, if they are.</summary>
    public void CheckConnected() => Native.Check(Native.waypost_check_connected(_handle));

    /// <summary>Blocks until it has all that the server had when this was called.</summary>
    public void CatchUp() => Native.Check(Native.waypost_catch_up(_handle));

    /// <summary>Creates or replaces a graph. The options are the API's FileOptions.</summary>
    public void Load(string graph, string[] files, object? options = null) =>
        Native.Check(
            Native.waypost_load(_handle, graph, files, (nuint)files.Length, ToJson(options)));

    /// <summary>Calls a method of the API, such as FindPaths or EditGraph. In the reply, names are
    /// in snake case and integers of 64 bits are strings.</summary>
    public JsonElement Call(string method, object request)
    {
        StatusCode code = Native.waypost_call_json(
            _handle, method, JsonSerializer.Serialize(request), out ReplyHandle reply);
        using (reply)
        {
            Native.Check(code);
            return JsonElement.Parse(Marshal.PtrToStringUTF8(reply.DangerousGetHandle())!);
        }
    }

    /// <summary>Calls a method of the API with a message in protobuf's bytes.</summary>
    public unsafe byte[] CallProtobuf(string method, ReadOnlySpan<byte> request)
    {
        StatusCode code = Native.waypost_call(
            _handle, method, request, (nuint)request.Length, out ReplyHandle reply, out nuint size);
        using (reply)
        {
            Native.Check(code);
            return new Span<byte>((void*)reply.DangerousGetHandle(), checked((int)size)).ToArray();
        }
    }

    /// <summary>The options are the API's PathQuery without its graph and ends, such as
    /// <c>new { agent = new { radius = 0.5 } }</c>.</summary>
    public Query OpenQuery(string graph, object? options = null)
    {
        Native.Check(
            Native.waypost_query_open(_handle, graph, ToJson(options), out QueryHandle query));
        return new Query(query);
    }

    /// <summary>Its queries stay usable until they are disposed of too.</summary>
    public void Dispose() => _handle.Dispose();

    private static string? ToJson(object? options) =>
        options is null ? null : JsonSerializer.Serialize(options);
}
