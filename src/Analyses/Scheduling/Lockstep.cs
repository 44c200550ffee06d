using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Scheduling;

/// <summary>Runs several sequences of stages side by side. Where their next stages have one kernel, their units form one stage.</summary>
internal static class Lockstep
{
    private const string Prefix = "together.";

    /// <summary>The kernel of a kernel's joined stages. Its name holds the other's, and so its version.</summary>
    public static KeyValuePair<string, KernelOpener> Joined(KeyValuePair<string, KernelOpener> kernel) =>
        new(Prefix + kernel.Key, (input, storage) =>
            new JoinedKernel(Packing.Unpack<JoinedPart[]>(input), own => kernel.Value(own, storage))
        );

    public static IEnumerable<Stage> Of(IEnumerable<IEnumerable<Stage>> sequences)
    {
        // Those that have waited longest come first, so that none falls behind.
        List<IEnumerator<Stage>> waiting = [.. sequences.Select(sequence => sequence.GetEnumerator()).Where(stages => stages.MoveNext())];
        while (waiting.Count > 0)
        {
            List<IEnumerator<Stage>> joined = waiting.FindAll(stages => stages.Current.Kernel == waiting[0].Current.Kernel);
            yield return joined is [var only] ? only.Current : Join([.. joined.Select(stages => stages.Current)]);
            waiting = [.. waiting.Except(joined), .. joined.Where(stages => stages.MoveNext())];
        }
    }

    private static Stage Join(Stage[] stages)
    {
        JoinedPart[] parts = Array.ConvertAll(stages, stage => new JoinedPart(stage.Input, stage.Units, stage.Steps));
        UnitPlace[] places = JoinedPart.Places(parts);
        return new()
        {
            Title = stages[0].Title,
            Worker = stages[0].Worker,
            Kernel = Prefix + stages[0].Kernel,
            Input = Packing.Pack(parts),
            Units = places.Length,
            Steps = stages.Max(stage => stage.Steps),
            UnitInput = unit => stages[places[unit].Part].UnitInput(places[unit].Unit),
            Fold = (unit, outputs) => stages[places[unit].Part].Fold(places[unit].Unit, [.. outputs.Take(parts[places[unit].Part].Steps)]),
            Meanwhile = () => Array.ForEach(stages, stage => stage.Meanwhile?.Invoke()),
        };
    }

    private sealed class JoinedKernel(JoinedPart[] parts, Func<byte[], IKernel> open) : IKernel
    {
        private readonly UnitPlace[] _places = JoinedPart.Places(parts);
        private readonly Lazy<IKernel>[] _kernels = Array.ConvertAll(parts, part =>
            new Lazy<IKernel>(() => open(part.Input), LazyThreadSafetyMode.PublicationOnly)
        );

        public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
        {
            (int part, int own) = _places[unit];
            return step < parts[part].Steps ? _kernels[part].Value.Run(own, step, input, cancellation) : new([], []);
        }
    }
}

/// <summary>One of the stages that run as one.</summary>
[MessagePackObject]
internal sealed record JoinedPart([property: Key(0)] byte[] Input, [property: Key(1)] int Units, [property: Key(2)] int Steps)
{
    public static UnitPlace[] Places(JoinedPart[] parts) =>
        [.. parts.SelectMany((part, number) => Enumerable.Range(0, part.Units).Select(unit => new UnitPlace(number, unit)))];
}

/// <summary>A unit's stage among those that run as one, and its number there.</summary>
internal readonly record struct UnitPlace(int Part, int Unit);
