namespace ActorGeo.Contracts.Work;

/// <summary>Prepares a stage's arithmetic, for a worker. It sees the stage's input, and the blobs and files that this names.</summary>
internal delegate IKernel KernelOpener(byte[] stageInput, IJobStorage storage);

/// <summary>All that the engine knows of the job kinds.</summary>
internal interface IAnalysisCatalog
{
    /// <summary>Reads and validates a job, for its coordinator.</summary>
    /// <exception cref="InputException">The job or its data is at fault.</exception>
    IAnalysis Open(JobPackage package);

    /// <summary>By name, the kernels that this build can run.</summary>
    IReadOnlyDictionary<string, KernelOpener> Kernels { get; }

    /// <summary>The architecture and vector width of this process, on which the last digits of its results depend.</summary>
    string InstructionSet { get; }
}

/// <summary>A valid job.</summary>
internal interface IAnalysis
{
    /// <summary>What was read and what will be done, in lines for the user.</summary>
    IReadOnlyList<string> Description { get; }

    IReadOnlyList<string> Warnings { get; }

    Cost Cost { get; }

    /// <summary>
    /// The stages, each planned once the one before is folded. When the sequence ends, the results are in the folder, or in
    /// <see cref="Assembled"/>.
    /// After a restart it runs again from the top, on the stored results of the units.
    /// </summary>
    IEnumerable<Stage> Run(string folder, IJobStorage storage);

    /// <summary>The results that units left in the job's storage; complete once <see cref="Run"/> has ended.</summary>
    IReadOnlyList<AssembledFile> Assembled => [];

    /// <summary>The result in a sentence or two, once <see cref="Run"/> has ended.</summary>
    string? Headline => null;

    /// <summary>Hears the instruction set of a worker that has computed some of its units.</summary>
    void RanOn(string instructionSet) { }
}

/// <summary>What a job leaves, beside the files in its folder.</summary>
internal sealed record JobOutcome(IReadOnlyList<AssembledFile> Assembled, IReadOnlyList<string> Warnings, string? Headline = null);

/// <summary>A rough estimate, from counts of operations.</summary>
internal sealed record Cost(double CpuSeconds, long SharedBytes, long BytesPerThread);

/// <summary>The arithmetic of a stage's units. Steps of several units may run at once.</summary>
internal interface IKernel
{
    /// <summary>A pure function of the stage's input and its arguments.</summary>
    /// <param name="input">The unit's input for step 0; after that, the checkpoint of the step before.</param>
    StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation);
}

internal sealed record StepResult(byte[] Output, byte[] Checkpoint);
