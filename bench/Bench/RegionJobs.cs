using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Bench;

/// <summary>Jobs that map Cyprus finely, from the examples' 58 stations and simulated fires, in a folder of their own.</summary>
internal sealed class RegionJobs : IDisposable
{
    private const string Stations = "data: {file: stations.csv, crs: 'EPSG:32636'}\n";
    private const string Fires = "data: {file: fires.csv, crs: 'EPSG:32636'}\nwindow: coast.geojson\n";
    private const string Io = "responses: [{formula: log(io) ~ altitude, classes: ombrotype}]\nmodel: [nugget, exponential]\nfit: reml\n";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("actorgeo-bench-");

    public RegionJobs()
    {
        foreach (string file in Directory.GetFiles("examples/cyprus").Append("examples/fires/fires.csv"))
        {
            File.Copy(file, In(Path.GetFileName(file)));
        }
    }

    public string Results => In("out");

    public string Bayes => BayesOnCells(160);

    public string Simulation =>
        Job($"kind: simulate\n{Stations}{Io}window: coast.geojson\nrealisations: 200\ntargets: {{cell: 125, rasters: {{altitude: altitude_1km.tif}}}}");

    public string Bootstrap =>
        Job($"kind: intensity\n{Fires}bandwidth: {{method: bootstrap, from: 2000, to: 20000, steps: 100, replicates: 2000}}");

    public string Intensity => Job($"kind: intensity\n{Fires}bandwidth: 5000\nexceeds: 1.0e-7\ntargets: {{cell: 200}}");

    public string Model => Job($"kind: ppm\n{Fires}covariates: {{altitude: altitude_1km.tif}}\ntrend: altitude\ntargets: {{cell: 100}}");

    public string Envelopes => Job($"kind: envelope\n{Fires}functions: L\nr: 20000\nsimulations: 999");

    public string In(string name) => Path.Combine(_folder.FullName, name);

    /// <summary>The example's joint model, on the land.</summary>
    public string BayesOnCells(double cell)
    {
        string targets = $"{{cell: {cell}, rasters: {{altitude: altitude_1km.tif}}}}";
        return Job(File.ReadAllText(In("job.yaml")).Replace("{file: grid775.csv}", targets, StringComparison.Ordinal));
    }

    /// <summary>Kriged classes on the grid of a relief model, or on cells of some size within it.</summary>
    public string Kriging(string relief, double? cell = null) =>
        Job($"kind: krige\n{Stations}{Io}targets: {{rasters: {{altitude: {relief}}}{(cell is null ? "" : $", cell: {cell}")}}}");

    /// <summary>Writes hills and ridges over the 200 by 125 km around Cyprus, and gives the file's name.</summary>
    public string Relief(double cell)
    {
        string name = $"relief{cell:0}.tif";
        var grid = new Grid(440_000, 3_950_000, cell, cell, (int)(200_000 / cell), (int)(125_000 / cell));
        using var tiff = new GeoTiffWriter(In(name), grid, CoordinateSystem.FromEpsg(32636)!, ["altitude"]);
        for (int i = 0; i < grid.Count; i++)
        {
            Site site = grid.Centre(i);
            double hills = 600 * Math.Sin(site.X / 7000) * Math.Cos(site.Y / 11_000);
            double ridges = 80 * Math.Sin(site.X / 310 + site.Y / 470);
            tiff.Write(i, [Math.Round(700 + hills + ridges)]);
        }

        tiff.Complete();
        return name;
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private string Job(string text)
    {
        File.WriteAllText(In("bench.yaml"), text);
        return In("bench.yaml");
    }
}
