using System.Text;

namespace ActorGeo.Formats.Geometries;

/// <summary>Shows the start of a file as text, to tell its format before its encoding is known.</summary>
internal static class TextStart
{
    /// <summary>How many bytes are looked at.</summary>
    public const int Length = 8192;

    /// <summary>Keeps only ASCII, which drops a byte-order mark and the zeros of UTF-16, and skips leading blanks.</summary>
    public static string Of(byte[] bytes) =>
        Encoding.ASCII.GetString([.. bytes.Take(Length).Where(code => code is > 0 and < 128)]).TrimStart();
}
