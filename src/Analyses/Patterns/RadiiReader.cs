using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns;

internal static class RadiiReader
{
    /// <summary>The radii that a job asks for. The usual greatest one is cut to two digits.</summary>
    public static Radii Read(JobInputs inputs, RadiiSpec spec, Window window, double usual) =>
        spec.Max > window.Bounds.Diagonal || spec.Max < 1e-9 * window.Bounds.Diagonal
            ? throw inputs.Error(
                "r.max",
                $"it does not fit the window, whose diagonal is {Display.Number(window.Bounds.Diagonal)}. Give it in the units of the working system."
            )
            : new(
                spec.Max ?? double.Parse(usual.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
                spec.Steps ?? 50
            );
}
