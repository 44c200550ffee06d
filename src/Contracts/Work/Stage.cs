namespace ActorGeo.Contracts.Work;

/// <summary>Which entities own a stage's units.</summary>
internal enum WorkerKind
{
    Chain = 0,
    Tile = 1,
    Replicate = 2,
}

/// <summary>A list of pure, numbered units of work. Their bounds depend on the job alone.</summary>
internal sealed record Stage
{
    /// <summary>For progress bars. Stages in a row with one title are shown as its rounds.</summary>
    public required string Title { get; init; }

    public required WorkerKind Worker { get; init; }

    /// <summary>
    /// The kernel's name, ending in its version. Stored units are found by it, so the version must rise with any change to
    /// the kernel's formats or results; older units are then computed again, never misread.
    /// </summary>
    public required string Kernel { get; init; }

    /// <summary>What every unit needs. With the job, it must determine the units' own inputs.</summary>
    public required byte[] Input { get; init; }

    public required int Units { get; init; }

    /// <summary>A unit advances in this many steps, each of which leaves a checkpoint for the next.</summary>
    public int Steps { get; init; } = 1;

    public Func<int, byte[]> UnitInput { get; init; } = _ => [];

    /// <summary>Takes a unit's number and the outputs of its steps. It is called once for each unit, in order.</summary>
    public required Action<int, IReadOnlyList<byte[]>> Fold { get; init; }

    /// <summary>What an earlier release ran in this one's place. A job that has stored steps of it continues with it instead.</summary>
    public Stage? Predecessor { get; init; }

    /// <summary>The coordinator's own work that needs nothing from this stage, done while the first units run.</summary>
    public Action? Meanwhile { get; init; }
}
