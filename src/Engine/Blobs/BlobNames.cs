using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Blobs;

/// <summary>What blobs are called, which is the same in a folder, in a bucket and on the blob port.</summary>
internal static class BlobNames
{
    /// <summary>The owner of the pieces of input files, which jobs share.</summary>
    public const string Inputs = "inputs";

    /// <summary>The owner of the label that says which job store the blobs belong to.</summary>
    public const string Label = "label";

    public static bool IsJob(string owner) => owner.Length == 20 && owner.All(char.IsAsciiHexDigitLower);

    /// <summary>OWNER/HASH. Both may come from a request, so nothing else is let into a path.</summary>
    public static string Key(string owner, string hash) =>
        ContentAddress.IsValid(hash) ? $"{Checked(owner)}/{hash}" : throw new KeyNotFoundException("That is not the address of a blob.");

    public static string Checked(string owner) =>
        owner is Inputs or Label || IsJob(owner) ? owner : throw new KeyNotFoundException("That is not the owner of any blob.");

    public static KeyNotFoundException Lost(string owner, string hash) =>
        new(
            $"The blob store has lost all or part of {owner}/{hash}. "
                + (owner == Inputs ? "Delete the jobs that read that file, and submit them again." : "Delete the job, and submit it again.")
        );
}
