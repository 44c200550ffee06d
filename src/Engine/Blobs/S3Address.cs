using ActorGeo.Contracts;

namespace ActorGeo.Engine.Blobs;

/// <summary>A bucket and a prefix in it. It is apart from <see cref="S3BlobStore"/> so that reading one does not load the SDK.</summary>
/// <param name="Prefix">Empty, or ending in a slash.</param>
internal sealed record S3Address(string Bucket, string Prefix)
{
    private const string Scheme = "s3://";

    public static bool Is(string location) => location.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    public static S3Address Parse(string location)
    {
        string[] parts = location[Scheme.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries);
        static bool IsPlain(string part) =>
            part is not ("." or "..") && part.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.');

        // The text is not repeated, since someone may have put a key in it.
        return parts.Length > 0 && parts.All(IsPlain)
            ? new(parts[0], string.Concat(parts.Skip(1).Select(part => part + '/')))
            : throw new InputException("Write --blobs as s3://BUCKET/PREFIX, with only letters, digits, '-', '_' and '.' in each name.");
    }

    public override string ToString() => $"{Scheme}{Bucket}/{Prefix}";
}
