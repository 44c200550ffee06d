namespace ActorGeo.Contracts.Api;

/// <summary>What a job has done, where and when. Times are in seconds since 1970.</summary>
/// <param name="InstructionSets">Of the nodes that have computed its units. The one in use comes last.</param>
internal sealed record JobHistory(IReadOnlyList<StageRecord> Stages, IReadOnlyList<UnitSpan> Spans, IReadOnlyList<string> InstructionSets)
{
    public static JobHistory Empty { get; } = new([], [], []);
}

/// <summary>A stage, or the stages in a row that have one title.</summary>
/// <param name="First">The number of its first round among all the job's stages.</param>
/// <param name="Done">Steps of its latest round.</param>
/// <param name="CpuSeconds">Of its steps, on the nodes' threads.</param>
internal sealed record StageRecord(
    string Title,
    int First,
    int Rounds,
    int Done,
    int Total,
    double Started,
    double Ended,
    double CpuSeconds
);

/// <summary>A step on one thread of a node. In a long job, it is several that followed each other.</summary>
/// <param name="Stage">An index into <see cref="JobHistory.Stages"/>.</param>
internal sealed record UnitSpan(string Node, int Thread, int Stage, double Started, double Ended, int Steps);
