using System.Collections.Concurrent;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Releases;

/// <summary>Small jobs that between them write every result file. Releases are held to them, so add jobs and change none.</summary>
internal static class SampleJobs
{
    private const string Stations = "data: {file: cyprus/stations.csv, crs: 'EPSG:32636'}\n",
        Normals = "data: {file: climate/normals.csv, crs: 'EPSG:32636'}\n",
        Fires = "data: {file: fires/fires.csv, crs: 'EPSG:32636'}\nwindow: cyprus/coast.geojson\n",
        Dated = "data: {file: fires/dated.csv, crs: 'EPSG:32636', time: date}\nwindow: cyprus/coast.geojson\n",
        Points = "targets: cyprus/grid775.csv\n",
        Cells = "targets: {cell: 20000}\n",
        Short = "mcmc: {chains: 2, warmup: 100, draws: 20}\n",
        Io = "responses: [{formula: log(io) ~ 1, classes: [2, 3.6]}]\n",
        Given = "model: [{family: nugget, sill: 0.003}, {family: exponential, sill: 0.04, range: 40000}]\n",
        Bioclimates =
            "responses: [{formula: log(io) ~ 1, classes: ombrotype}, {formula: ic ~ 1, classes: continentality}]\nwhat_if: {degrees: 2}\n";

    private static readonly ConcurrentDictionary<string, Lazy<Outcome>> Outcomes = new();

    public static IReadOnlyDictionary<string, string> All { get; } =
        new Dictionary<string, string>
        {
            ["bayes-points"] = $"kind: bayes\n{Normals}{Points}{Short}{Bioclimates}",
            ["bayes-cells"] = $"kind: bayes\n{Normals}{Cells}{Short}{Bioclimates}validate: none",
            ["bayes-folds"] = $"kind: bayes\n{Stations}{Short}responses: ['io ~ altitude + poly(x, y, 2)']\nvalidate: {{folds: 2}}",
            ["explore"] = $"kind: explore\n{Stations}",
            ["variogram"] = $"kind: variogram\n{Stations}responses: [io ~ 1, ic ~ 1]\nmodel: [nugget, linear]\nestimator: cloud",
            ["variogram-ml"] = $"kind: variogram\n{Stations}responses: [io ~ 1]\nmodel: [nugget, exponential]\nfit: ml\nvalidate: loo",
            ["krige-points"] = $"kind: krige\n{Stations}{Points}{Io}surface: {{cell: 10000}}",
            ["krige-cells"] = $"kind: krige\n{Stations}{Cells}{Io}{Given}validate: none",
            ["krige-polygons"] = $"kind: krige\n{Stations}{Io}{Given}block: {{polygons: cyprus/coast.geojson}}",
            ["simulate-points"] = $"kind: simulate\n{Stations}{Points}{Io}{Given}realisations: 10\nkeep: 2",
            ["simulate-cells"] = $"kind: simulate\n{Stations}{Cells}{Io}{Given}realisations: 10\nkeep: 2",
            ["bayes-variants"] =
                $"kind: bayes\n{Stations}{Points}{Short}{Io}variants: {{logged: {{}}, plain: {{responses: [io ~ 1]}}}}\n"
                + "zones: {file: cyprus/regions.geojson, realisations: 20}\nrealisations: 2\nnew_stations: 1",
            ["krige-zones"] = $"kind: krige\n{Stations}{Cells}{Io}{Given}zones: {{}}",
            ["krige-exports"] =
                $"kind: krige\n{Stations}{Cells}{Io}{Given}zones: {{file: cyprus/regions.geojson, realisations: 20}}\nnew_stations: 1\n"
                + "export: [geopackage, boundaries, parquet]",
            ["csr-exports"] = $"kind: csr\n{Fires}simulations: 19\ndirichlet: true\nexport: [geopackage, parquet]",
            ["indices"] = $"kind: indices\n{Normals}",
            ["csr"] = $"kind: csr\n{Fires}by: cause\nsimulations: 19\ndirichlet: true",
            ["intensity-cells"] =
                $"kind: intensity\n{Fires}{Cells}bandwidth: {{from: 5000, to: 20000, steps: 3}}\nexceeds: 1e-7\nbands: 39",
            ["intensity-points"] = $"kind: intensity\n{Fires}{Points}by: cause\nbandwidth: 9000",
            ["envelope"] = $"kind: envelope\n{Fires}functions: [K]\nr: {{max: 3000}}\nsimulations: 19\nvariance: true",
            ["envelope-years"] = $"kind: envelope\n{Fires}l_index: {{column: year, lags: 1}}\nr: {{max: 3000}}\nsimulations: 19",
            ["envelope-times"] = $"kind: envelope\n{Dated}r: 3000\nsimulations: 19\nknox: {{r: 2000, t: 5}}",
            ["intensity-times"] = $"kind: intensity\n{Dated}{Points}bandwidth: 9000",
            ["intensity-risk"] =
                $"kind: intensity\n{Fires}{Cells}bandwidth: 9000\n"
                + "relative_risk: {column: cause, cases: lightning, controls: intentional, simulations: 39}",
            ["ppm"] = $"kind: ppm\n{Fires}{Cells}trend: x\nquadrature: 32\nr: {{max: 3000}}\nsimulations: 19",
            ["ppm-gibbs"] =
                $"kind: ppm\n{Fires}{Points}interaction: {{family: geyer, sat: 1, profile: {{from: 500, to: 1000, steps: 2}}}}\n"
                + "quadrature: 32\nr: {max: 3000}\nsimulations: 0",
            ["ppm-field"] = $"kind: ppm\n{Fires}{Cells}{Short}field: true\nquadrature: 16\nper: 1.0e6\nexceeds: 0.2",
            ["bayes-counts"] =
                $"kind: bayes\ndata: {{file: survey/sites.csv, crs: none}}\nfamily: exponential\n{Short}"
                + "responses: [{formula: infected ~ s(depth), distribution: binomial, trials: tested}]",
            ["pattern"] = "kind: pattern\nwindow: [0, 1, 0, 1]\nprocess: {family: poisson, lambda: 20}",
        };

    /// <summary>Each job runs once, whichever tests ask for it.</summary>
    public static Outcome Run(string name) =>
        Outcomes
            .GetOrAdd(name, _ => new(() =>
            {
                using var scratch = new Scratch();
                scratch.CopyExamples();
                Results results = Results.Run(scratch, All[name]);
                return new(results.Files, [.. Surface.Columns(results)], results.Hashes());
            }))
            .Value;

    internal sealed record Outcome(string[] Files, string[] Columns, string[] Hashes);
}
