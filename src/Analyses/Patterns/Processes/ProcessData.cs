using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Windows;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Processes;

/// <summary>A process as a worker gets it.</summary>
/// <param name="Numbers">The job's numeric keys; a matrix row by row.</param>
/// <param name="Varying">At most 1.</param>
[MessagePackObject]
internal sealed record ProcessData(
    [property: Key(0)] string Family,
    [property: Key(1)] Dictionary<string, double[]> Numbers,
    [property: Key(2)] string? Covariance,
    [property: Key(3)] SurfaceData? Varying,
    [property: Key(4)] ProcessData[] Plus
)
{
    /// <exception cref="ParameterException">The parameters define no process.</exception>
    public Recipe ToRecipe(Window window)
    {
        Surface? factor = Varying?.ToSurface();
        ProcessFamily family = ProcessFamily.All.Single(known => known.Name == Family);
        Recipe own = family.Plan(new Parameters(this, window, factor));
        double kept = Numbers.TryGetValue("thin", out double[]? thin) ? thin[0] : 1;
        if (kept > 1)
        {
            throw new ParameterException("thin", "it is the chance that an event is kept, so it cannot pass 1.");
        }

        IPointProcess Thin() =>
            kept < 1 || (factor is not null && !own.Varies) ? new Thinned(own.Build(), kept, own.Varies ? null : factor) : own.Build();
        Recipe[] others = [.. Plus.Select(part => part.ToRecipe(window))];
        return others.Length == 0
            ? own with
            {
                Build = Thin,
            }
            : new(() => new Superposed([Thin(), .. others.Select(other => other.Build())]), own.Events + others.Sum(other => other.Events))
            {
                Seconds = own.Seconds + others.Sum(other => other.Seconds),
                Types = others.Append(own).Max(part => part.Types),
            };
    }
}

/// <summary>A process that has been found sound, and what one pattern of it takes.</summary>
/// <param name="Events">Roughly the most points that are drawn.</param>
internal sealed record Recipe(Func<IPointProcess> Build, double Events)
{
    public double Seconds { get; init; } = 1e-7 * Events;

    public int Types { get; init; } = 1;

    /// <summary>Whether it follows a varying intensity by itself; otherwise it is thinned to one.</summary>
    public bool Varies { get; init; }
}

/// <summary>A parameter that defines no process, and why.</summary>
internal sealed class ParameterException(string key, string message) : Exception(message)
{
    public string Key => key;
}

/// <summary>What a family plans a process from.</summary>
internal sealed record Parameters(ProcessData Data, Window Window, Surface? Factor)
{
    public double this[string key] =>
        Data.Numbers[key] is [double only] ? only : throw new ParameterException(key, $"the family '{Data.Family}' takes one number here.");

    public double Or(string key, double otherwise) => Data.Numbers.ContainsKey(key) ? this[key] : otherwise;

    public double Positive(string key) => this[key] > 0 ? this[key] : throw new ParameterException(key, "give a number above zero.");
}
