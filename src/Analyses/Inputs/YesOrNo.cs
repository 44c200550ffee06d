namespace ActorGeo.Analyses.Inputs;

/// <summary>The words in which tables say that something was found, or was not.</summary>
internal static class YesOrNo
{
    private static readonly string[] Yes = ["1", "yes", "y", "true", "t", "present", "positive", "si", "sí", "sim"];
    private static readonly string[] No = ["0", "no", "n", "false", "f", "absent", "negative", "não", "nao"];

    /// <summary>Null for any other word.</summary>
    public static bool? Of(string word) =>
        Yes.Contains(word, StringComparer.OrdinalIgnoreCase) ? true
        : No.Contains(word, StringComparer.OrdinalIgnoreCase) ? false
        : null;
}
