using ActorGeo.Analyses.Inputs;

namespace ActorGeo.Analyses.Geostatistics;

internal static class Refusals
{
    /// <summary>Refuses the job at the key of the first rule that it fails.</summary>
    public static void Refuse(this JobInputs inputs, params (string Key, bool Fails, string Message)[] rules)
    {
        if (Array.Find(rules, rule => rule.Fails) is { Fails: true } failed)
        {
            throw inputs.Error(failed.Key, failed.Message);
        }
    }
}
