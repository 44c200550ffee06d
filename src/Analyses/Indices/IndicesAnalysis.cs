using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Indices;

internal sealed class IndicesFamily : IJobFamily
{
    public IJobKind? Open(JobInputs inputs) => inputs.Document.Spec is IndicesSpec spec ? new IndicesAnalysis(inputs, spec) : null;

    public Dictionary<string, KernelOpener> Kernels => [];
}

/// <summary>The job kind <c>indices</c>: each station's bioclimatic indices and diagnosis. It is too little work to share out.</summary>
internal sealed class IndicesAnalysis : IJobKind
{
    private readonly JobInputs _inputs;
    private readonly IndicesSpec _spec;
    private readonly Workspace _workspace;
    private readonly Stations _stations;

    public IndicesAnalysis(JobInputs inputs, IndicesSpec spec)
    {
        (_inputs, _spec, _workspace) = (inputs, spec, new Workspace(inputs, spec));
        _stations = new Stations(inputs, spec, _workspace);
    }

    /// <summary>The columns of the diagnosis.</summary>
    public static IReadOnlyList<(string Name, Func<Diagnosis, string?> Of)> Classes { get; } =
    [
        ("macrobioclimate", diagnosis => diagnosis.Macrobioclimate.ToString().ToLowerInvariant()),
        ("bioclimate", diagnosis => diagnosis.Bioclimate),
        ("thermotype", diagnosis => diagnosis.Thermotype.Name),
        ("ombrotype", diagnosis => diagnosis.Ombrotype?.Name),
        ("continentality", diagnosis => diagnosis.Continentality.Name),
        ("thermotype_horizon", diagnosis => diagnosis.ThermotypeHorizon),
        ("ombrotype_horizon", diagnosis => diagnosis.OmbrotypeHorizon),
        ("continentality_level", diagnosis => diagnosis.ContinentalityLevel),
    ];

    public JobSpec Resolved =>
        _spec with
        {
            Data = _workspace.Resolve(_spec.Data),
            Altitude = _stations.AltitudeColumn,
            Series = _stations.Series,
        };

    public IReadOnlyList<string> Description => [.. Settings.Select(setting => setting.ToString())];

    public Cost Cost => new(1 + 1e-4 * _stations.All.Length, 120_000_000 + 2000L * _stations.Rows, 1_000_000);

    private Setting[] Settings =>
        [
            _inputs.DataSettings(_workspace, _stations.Rows)[0],
            new(
                "Stations",
                $"{_stations.All.Length:N0}{(_spec.Periods is { } periods ? $" blocks of {periods.Years} years" : "")}, "
                    + $"{(_stations.IsAveraged ? "averaged from monthly series" : "with monthly normals")}"
            ),
            new("Names", _inputs.Mark("station", _stations.NameColumn ?? "none")),
            new("Altitude", _inputs.Mark("altitude", _stations.AltitudeColumn ?? "none")),
        ];

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        WriteTable(
            results,
            "indices.csv",
            [.. MonthlyClimate.Indices.Keys, .. Classes.Select(column => column.Name), "annual_t", "annual_p", "years"],
            station =>
                [
                    .. MonthlyClimate.Indices.Values.Select(index => index(station.Climate)),
                    .. Classes.Select(column => column.Of(station.Diagnosis)),
                    station.Climate.T,
                    station.Climate.P,
                    station.Years,
                ]
        );
        if (_stations.IsAveraged)
        {
            static IEnumerable<double> Months(MonthlyClimate climate) =>
                [.. climate.Mean, .. climate.Rain, .. climate.Minimum ?? [], .. climate.Maximum ?? []];
            WriteTable(
                results,
                "normals.csv",
                [.. Months(_stations.All[0].Climate).Select((_, i) => $"{ClimateElement.All[i / 12].Key}{i % 12 + 1:00}")],
                station => [.. Months(station.Climate)]
            );
        }

        int? last = _stations.All.Max(station => station.Period);
        Station[] shown = Array.FindAll(_stations.All, station => station.Period == last);
        string? title =
            _spec.Title ?? (last is int first ? $"Bioclimates of {Periods.Name(first, _spec.Periods!.Years)}, the last period" : null);
        results.Write(
            new IndicesReport(Cartography.Ground(_inputs, _workspace), _workspace, shown, title).Build(Settings, Resolved),
            _inputs
        );
        yield break;
    }

    /// <summary>Each table starts with what a later job needs to use it as data.</summary>
    private void WriteTable(ResultFolder results, string name, string[] headers, Func<Station, Cell[]> cells)
    {
        results.Locate(name, _workspace.Data.System, headers.Contains("io") ? "io" : headers[0]);
        string[] periodHeaders = _spec.Periods is null ? [] : ["period", "time"];
        using CsvWriter csv = results.Csv(
            name,
            ["point", "x", "y", _stations.AltitudeColumn ?? "altitude", .. headers, "station", "lon", "lat", .. periodHeaders]
        );
        foreach (Station station in _stations.All)
        {
            Site site = _workspace.Data.Sites[station.Row];
            Cell[] period = station.Period is int first ? [Periods.Name(first, _spec.Periods!.Years), first] : [];
            csv.Write([
                station.Row + 1,
                site.X,
                site.Y,
                _stations.AltitudeColumn is null ? double.NaN : station.Altitude,
                .. cells(station),
                station.Name,
                station.Degrees.X,
                station.Degrees.Y,
                .. period,
            ]);
        }
    }
}
