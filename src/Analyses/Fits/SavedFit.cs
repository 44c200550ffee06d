using System.Security.Cryptography;
using System.Text;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Fits;

/// <summary>One model's fit, as a results folder keeps it for a later job. docs/formats.md describes the file.</summary>
/// <param name="Keys">The <see cref="ModelKeys"/>.</param>
/// <param name="Data">The rows to which it was fitted.</param>
/// <param name="ValidationSignature">Of the plan that <paramref name="Validation"/> followed.</param>
[MessagePackObject]
internal sealed record SavedFit(
    [property: Key(0)] string Variant,
    [property: Key(1)] Dictionary<string, string> Keys,
    [property: Key(2)] FrameData Data,
    [property: Key(3)] byte[] Model,
    [property: Key(4)] string ValidationSignature,
    [property: Key(5)] byte[]? Validation
)
{
    private const int Version = 1;
    private const string Title = "ActorGeo fit ";

    public static SavedFit Of(Variant variant)
    {
        IFittedKind model = variant.Model;
        FitContent content = model.Save();
        return new(
            variant.Name,
            ModelKeys.Of(model.Resolved),
            FrameData.Of(model.Data),
            content.Model,
            model.Validation.Signature,
            content.Validation
        );
    }

    public static void Write(string path, SavedFit[] fits)
    {
        byte[] content = Packing.Pack(fits);
        using FileStream file = File.Create(path);
        file.Write(Encoding.ASCII.GetBytes($"{Title}{Version}\n"));
        file.Write(SHA256.HashData(content));
        file.Write(content);
    }

    /// <exception cref="InputException">The file is not a saved fit, is damaged, or is of a later release.</exception>
    public static SavedFit[] Read(string name, byte[] bytes)
    {
        int end = bytes.AsSpan(0, Math.Min(bytes.Length, 32)).IndexOf((byte)'\n');
        string line = Encoding.ASCII.GetString(bytes, 0, Math.Max(0, end));
        if (!line.StartsWith(Title, StringComparison.Ordinal) || !int.TryParse(line.AsSpan(Title.Length), out int version) || version < 1)
        {
            throw new InputException($"{name} is not a saved fit. Give 'reuse' the results folder of a finished job.");
        }

        if (version > Version)
        {
            throw new InputException(
                $"{name} was saved by a later release, in version {version} of the format. Update ActorGeo, or remove 'reuse'."
            );
        }

        int start = Math.Min(bytes.Length, end + 1 + SHA256.HashSizeInBytes);
        try
        {
            return bytes.AsSpan((end + 1)..start).SequenceEqual(SHA256.HashData(bytes.AsSpan(start)))
                && Packing.Unpack<SavedFit[]>(bytes[start..]) is { Length: > 0 } fits
                ? fits
                : throw Damaged(name);
        }
        catch (MessagePackSerializationException)
        {
            throw Damaged(name);
        }
    }

    private static InputException Damaged(string name) => new($"{name} is damaged. Copy it again, or remove 'reuse' to fit anew.");
}
