using System.Globalization;
using System.Runtime.InteropServices;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The tables or rasters of results at some targets, and their digest. Results stream in, in the order of their places.</summary>
internal sealed class SurfaceFiles : IDisposable
{
    private readonly List<(ITargetWriter Writer, Action<TargetResult> Gather)> _files = [];
    private readonly List<double> _values = [];

    /// <param name="prefix">Of the files' names.</param>
    public SurfaceFiles(SurfacePlan plan, UsableTargets targets, ResultFolder results, string prefix = "")
    {
        Digest = new SurfaceDigest(targets.Image(), plan);
        void Open(ResultLayout layout, Action<TargetResult> gather)
        {
            if (layout.Count > 0)
            {
                _files.Add((targets.Set.Open(results, layout with { Name = prefix + layout.Name }), gather));
            }
        }

        static string[][] Names(IEnumerable<FormulaResponse> responses) => [.. responses.Select(response => new[] { response.Name })];
        static IEnumerable<string[]> Classes(FormulaResponse response) =>
            response.Classes!.Names.Select(name => new[] { response.Name, name });
        static IEnumerable<string[]> Thresholds(FormulaResponse response) =>
            response.Classes!.Breaks.Select(value => new[] { response.Name, value.ToString(CultureInfo.InvariantCulture) });
        string[][] pairs =
        [
            .. plan.Pairs.SelectMany(pair =>
                Classes(pair.First).SelectMany(a => Classes(pair.Second).Select(string[] (b) => [.. a, .. b]))
            ),
        ];
        Open(new("predictions", ["response"], Names(plan.Responses), TargetResult.SummaryColumns), result =>
            _values.AddRange(result.Summaries)
        );
        Open(new("spatial_effect", ["response"], plan.IsPosterior ? Names(plan.Responses) : [], ["mean", "sd"]), result =>
            _values.AddRange(result.Effects)
        );
        Open(new("probabilities", ["response", "class"], [.. plan.Classified.SelectMany(Classes)], ["probability"]), result =>
            GatherAll(result.Classes)
        );
        Open(new("joint_probabilities", ["response", "class", "with", "with_class"], pairs, ["probability"]), result =>
            GatherAll(result.Pairs)
        );
        Open(
            new(
                "exceedance",
                ["response", "threshold"],
                plan.IsPosterior ? [] : [.. plan.Classified.SelectMany(Thresholds)],
                ["probability"]
            )
            {
                NumericKey = 1,
            },
            GatherExceedances
        );
        Open(
            new("classes", ["response"], Names(plan.Classified), ["class", "probability", "entropy"])
            {
                Classes = [.. plan.Classified.Select(response => response.Classes!.Names)],
            },
            result => Array.ForEach(result.Classes, GatherLikeliest)
        );
        string[][] bioclimate = plan.HasBioclimates
            ?
            [
                ["bioclimate"],
            ]
            : [];
        Open(
            new("bioclimates", ["response"], bioclimate, ["class", "probability", "entropy"]) { Classes = [SurfacePlan.Bioclimates] },
            result => GatherLikeliest(result.Bioclimates)
        );
        Open(
            new("bioclimate_probabilities", ["class"], [.. bioclimate.SelectMany(_ => SurfacePlan.Bioclimates.Chunk(1))], ["probability"]),
            result => _values.AddRange(result.Bioclimates)
        );
        int leading = TargetResult.ChangeColumns.Length;
        Open(new("changes", ["response"], Names(plan.Shifted), TargetResult.ChangeColumns), result =>
            GatherAll(Array.ConvertAll(result.Changes, changes => changes[..leading]))
        );
        Open(new("shifted_probabilities", ["response", "class"], [.. plan.Shifted.SelectMany(Classes)], ["probability"]), result =>
            GatherAll(Array.ConvertAll(result.Changes, changes => changes[leading..]))
        );
    }

    public SurfaceDigest Digest { get; }

    public void Add(int place, TargetResult result)
    {
        foreach ((ITargetWriter writer, Action<TargetResult> gather) in _files)
        {
            _values.Clear();
            gather(result);
            writer.Write(place, CollectionsMarshal.AsSpan(_values));
        }

        Digest.Add(place, result);
    }

    public void Complete() => _files.ForEach(file => file.Writer.Complete());

    public void Dispose() => _files.ForEach(file => file.Writer.Dispose());

    private void GatherAll(double[][] groups)
    {
        foreach (double[] group in groups)
        {
            _values.AddRange(group);
        }
    }

    private void GatherExceedances(TargetResult result)
    {
        foreach (double[] probabilities in result.Classes)
        {
            double above = 0;
            for (int c = probabilities.Length - 1, first = _values.Count; c > 0; c--)
            {
                _values.Insert(first, Math.Min(1, above += probabilities[c]));
            }
        }
    }

    private void GatherLikeliest(double[] probabilities)
    {
        double entropy = 0;
        foreach (double p in probabilities)
        {
            entropy += p is <= 0 or >= 1 ? 0 : -p * Math.Log2(p);
        }

        int likeliest = SurfaceDigest.Likeliest(probabilities);
        _values.AddRange(likeliest < 0 ? double.NaN : likeliest + 1, probabilities[Math.Max(0, likeliest)], entropy);
    }
}
