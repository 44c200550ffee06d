using ActorGeo.Analyses.Surfaces;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>The figures of a job's zones, as the stages give them.</summary>
internal sealed class ZoneResults(Zone[] zones, ZoneFigure[] figures, SurfaceMap surface, KeptSummaries kept, int realisations)
{
    private readonly List<ZoneSummary[]> _summaries = [];

    public Zone[] Zones => zones;

    public ZoneFigure[] Figures => figures;

    public SurfaceMap Surface => surface;

    public int Realisations => realisations;

    public ZoneTotals[] Totals { get; } = [.. zones.Select((_, zone) => new ZoneTotals(zone, 0, 0, new double[kept.Columns.Length], 0))];

    /// <summary>For each zone, each figure.</summary>
    public IReadOnlyList<ZoneSummary[]> Summaries => _summaries;

    public string ResponseOf(ZoneFigure figure) => figure.Response < 0 ? "bioclimate" : surface.Responses[figure.Response].Name;

    public string? ClassOf(ZoneFigure figure) =>
        figure.Class < 0 ? null
        : figure.Response < 0 ? SurfaceSchema.Bioclimates[figure.Class]
        : surface.Responses[figure.Response].Classes!.Names[figure.Class];

    public void Add(ZoneTotals more) => Totals[more.Zone] = Totals[more.Zone].Plus(more);

    /// <summary>Takes the next zone's summaries. A mean that the map gives exactly replaces that of the realisations.</summary>
    public void Add(ZoneSummary[] sampled)
    {
        ZoneTotals totals = Totals[_summaries.Count];
        double Exact(ZoneMean? mean) => mean is null ? 0 : totals.Sums[kept.PlaceOf(mean.Column)] / totals.Weight;
        ZoneSummary Corrected(ZoneSummary summary, ZoneFigure figure)
        {
            double mean = kept.AreSampled || figure.Mean.Column < 0 ? summary.Mean : Exact(figure.Mean) - Exact(figure.Less);
            return summary with { Mean = mean, Sd = double.IsNaN(mean) ? double.NaN : summary.Sd };
        }

        _summaries.Add([.. sampled.Zip(figures, Corrected)]);
    }
}
