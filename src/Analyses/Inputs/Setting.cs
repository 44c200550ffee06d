namespace ActorGeo.Analyses.Inputs;

/// <summary>What a job reads or does, in words. The report and <c>actorgeo check</c> both show it.</summary>
internal sealed record Setting(string Name, string Value)
{
    public override string ToString() => $"{Name}: {Value}";
}
