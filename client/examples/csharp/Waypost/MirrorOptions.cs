namespace Waypost;

public sealed class MirrorOptions
{
    /// <summary>The server to follow, as HOST:PORT. With none the mirror stands alone.</summary>
    public string? Address { get; init; }
    /// <summary>Names, or the start of names followed by a star. A graph that is named without a
    /// star must exist already.</summary>
    public IReadOnlyList<string> Graphs { get; init; } = [];
    public string? Token { get; init; }

    // The files for TLS are PEM.
    public string? CaFile { get; init; }
    public string? CertificateFile { get; init; }
    public string? KeyFile { get; init; }
    public string? ServerName { get; init; }
    /// <summary>Uses TLS even if no file or server name is set.</summary>
    public bool Tls { get; init; }
    /// <summary>Lets the token go beyond loopback without TLS.</summary>
    public bool Insecure { get; init; }

    /// <summary>Where indexes are kept between runs.</summary>
    public string? IndexFolder { get; init; }
    /// <summary>The most memory for one index; 0 gives the default.</summary>
    public ulong IndexBudgetBytes { get; init; }
}
