using ActorGeo.Analyses.Inputs;

namespace ActorGeo.Analyses.Targets;

/// <summary>Targets that a file lists one by one, and that are held whole.</summary>
internal abstract class ListedTargets : TargetSet
{
    public abstract Frame Frame { get; }

    public override string Source => Frame.Source;

    public override long Bytes => Frame.Count * (300 + 100L * (Frame.Numbers.Count + Frame.Levels.Count));

    public override IEnumerable<(int[] Places, Frame Frame)> Candidates() => [([.. Enumerable.Range(0, Frame.Count)], Frame)];

    public override Frame Read(int[] places) => Frame.Subset(places);
}
