using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>Takes a job's results at its targets, writes them, and interpolates them when the job asks for a surface.</summary>
internal sealed class SurfaceOutput(SurfacePlan plan, ResultFolder results) : IDisposable
{
    private readonly SurfaceFiles _files = new(plan, plan.Targets, results);
    private readonly OrderedDictionary<int, TargetResult> _kept = [];
    private SurfaceDigest? _smooth;

    public SurfacePlan Plan => plan;

    /// <summary>Of the targets.</summary>
    public SurfaceDigest Totals => _files.Digest;

    /// <summary>Of what the maps show: the interpolated surface if there is one.</summary>
    public SurfaceDigest Drawn => _smooth ?? Totals;

    /// <summary>Places must come in rising order.</summary>
    public void Add(int place, TargetResult result)
    {
        _files.Add(place, result);
        if (plan.Smooth is not null)
        {
            _kept.Add(place, result);
        }
    }

    public IEnumerable<Stage> Complete()
    {
        _files.Complete();
        if (plan.Smooth is not { } smooth || _kept.Count == 0)
        {
            yield break;
        }

        double[][] known = [.. _kept.Values.Select(result => result.Flatten())],
            layers = new double[known[0].Length][];
        yield return new Stage
        {
            Title = "Interpolating",
            Worker = WorkerKind.Tile,
            Kernel = SplineKernel.Name,
            Input = Packing.Pack(
                new SplinePlan(
                    PlacesData.Of(plan.Targets.Set.Read([.. _kept.Keys]).Sites),
                    PlacesData.Of(smooth.Grid.Set.Read(smooth.Cells).Sites)
                )
            ),
            Units = layers.Length,
            UnitInput = layer => Packing.Pack(Array.ConvertAll(known, values => values[layer])),
            Fold = (layer, outputs) => layers[layer] = Packing.Unpack<double[]>(outputs[0]),
        };

        // A cell lacks whatever its nearest target lacks.
        using var files = new SurfaceFiles(plan, smooth.Grid, results, "surface_");
        foreach ((int i, int cell) in smooth.Cells.Index())
        {
            if (_kept.TryGetValue(smooth.Nearest[i], out TargetResult? nearest, out int target))
            {
                files.Add(
                    cell,
                    Mend(
                        nearest.Unflatten([.. layers.Select((layer, l) => double.IsFinite(known[target][l]) ? layer[i] : known[target][l])])
                    )
                );
            }
        }

        files.Complete();
        _smooth = files.Digest;
    }

    public void Dispose() => _files.Dispose();

    /// <summary>Quantities are interpolated one by one, which can leave quantiles out of order and probabilities short of 1.</summary>
    private static TargetResult Mend(TargetResult result)
    {
        for (
            int first = Array.IndexOf(TargetResult.SummaryColumns, "q025");
            first < result.Summaries.Length;
            first += TargetResult.SummaryColumns.Length
        )
        {
            result.Summaries.AsSpan(first, 3).Sort();
        }

        static void Normalise(Span<double> probabilities)
        {
            double total = probabilities.ToArray().Sum();
            foreach (ref double p in probabilities)
            {
                p /= total;
            }
        }

        Array.ForEach([.. result.Classes, .. result.Pairs, result.Bioclimates], probabilities => Normalise(probabilities));
        Array.ForEach(result.Changes, changes => Normalise(changes.AsSpan(TargetResult.ChangeColumns.Length)));
        return result;
    }
}
