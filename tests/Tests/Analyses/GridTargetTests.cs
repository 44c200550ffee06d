using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Client;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

public class GridTargetTests : GeostatisticsJobs
{
    private const string Tmerc = "+proj=tmerc +lon_0=33.4 +x_0=123456 +datum=WGS84";

    [Fact]
    public void A_covariate_on_another_grid_and_system_is_aligned_as_GDAL_aligns_it()
    {
        string warp = Child.Require("gdalwarp");
        Child.Run(warp, "-t_srs", "EPSG:4326", "-tr", "0.013", "0.013", Files["altitude_1km.tif"], Files["degrees.tif"]);
        Child.Run(Child.Require("gdal_translate"), "-of", "AAIGrid", Files["degrees.tif"], Files["degrees.asc"]);
        Child.Run(
            warp,
            "-et",
            "0",
            "-t_srs",
            "EPSG:32636",
            "-te",
            "433000",
            "3824000",
            "645000",
            "3953000",
            "-tr",
            "1000",
            "1000",
            Files["degrees.tif"],
            Files["back.tif"]
        );
        double[] Means(string rasters) =>
            Band(Run(Geo(Given + $"validate: none\ntargets: {{rasters: {{{rasters}}}}}")), "predictions.tif").Values();

        double[] expected = Means("altitude: back.tif");

        Assert.InRange(expected.Count(double.IsFinite), 8000, 12_000);
        Assert.Equal(expected, Means("grid: altitude_1km.tif, altitude: degrees.tif"));
        Assert.Equal(expected, Means("grid: altitude_1km.tif, altitude: degrees.asc"));
    }

    [Fact]
    public void GDAL_places_a_result_whose_system_has_no_code()
    {
        string wkt = Child.Run(Child.Require("gdalsrsinfo"), "-o", "wkt1", "--single-line", Tmerc).Trim();
        Files.Write("place.csv", "lon,lat\n33.1,34.9\n");
        Results Kriged(string targets) => Run(Geo(Given + $"crs: '{wkt}'\nvalidate: none\ntargets: {targets}", responses: "io ~ 1"));
        string found = Child.Run(
            Child.Require("gdallocationinfo"),
            "-valonly",
            "-b",
            "1",
            "-wgs84",
            Kriged("{cell: 500}")["predictions.tif"],
            "33.1",
            "34.9"
        );

        Assert.Equal(
            Kriged("{file: place.csv, crs: 'EPSG:4326', x: lon, y: lat}").Rows("predictions.csv")[0]["mean"],
            double.Parse(found, CultureInfo.InvariantCulture),
            0.05
        );
    }

    /// <summary>The data lie on both sides of 180°, and each cell of the raster holds its own longitude east, from 0 to 360.</summary>
    [Theory]
    [InlineData(0, 360, 180.7)]
    [InlineData(-180, 360, 180.7)]
    [InlineData(170, 20, -179.3)]
    [InlineData(-190, 20, 180.7)]
    public void Longitudes_a_full_circle_apart_are_the_same_place(int left, int columns, double eastern)
    {
        WriteLongitudes(left, columns);
        Files.Write("made.csv", $"lon,lat,z,east\n179.2,-17,1,1\n179.6,-17.6,2.01,2\n{eastern},-17.1,3,3\n{eastern},-17.9,4,4\n");
        Results results = Run(
            Geo(
                "model: [{family: nugget, sill: 1}]\nvalidate: none\ntargets: {cell: 10000, rasters: {east: east.grid}}",
                responses: "z ~ east",
                data: "file: made.csv, crs: 'EPSG:4326'"
            )
        );
        Raster mean = Band(results, "predictions.tif");
        double At(double longitude) => mean.At(CoordinateSystem.LonLat.To(mean.System)(new(longitude, -17.5)));

        // The fitted line is 0.005 + 0.999 east.
        Assert.Equal(178.826, At(179.5), 0.01);
        Assert.Equal(179.825, At(-179.5), 0.01);
    }

    [Fact]
    public void A_covariate_of_a_pattern_keeps_its_cell_size_and_values_across_180_degrees()
    {
        WriteLongitudes(-180, 360);
        Files.Write("job.yaml", Geo("targets: {rasters: {east: east.grid}}"));
        var inputs = new JobInputs(JobPacker.Pack(Files["job.yaml"]));
        CoordinateSystem local = CoordinateSystem.LonLat.LocalTo([new(180, 0)]);
        Region square = Region.Of(new Box(new(-4e5, 4e5), new(-4e5, 4e5)), site => site);

        Surface east = Covariates.Read(inputs, "covariates.east", new("east.grid"), new(inputs, square, local), local);

        // A degree is 111 km here. With the longitudes of the corners taken as they come, the cells would be 16 km.
        Assert.Equal(111_000, east.Grid.CellWidth, 500.0);
        Assert.Equal([176, 177, 178, 179, 180, 181, 182, 183], east.Values[..8]);
    }

    private void WriteLongitudes(int left, int columns)
    {
        string row = string.Join(' ', Enumerable.Range(left, columns).Select(longitude => (longitude + 360) % 360)) + "\n";
        string header = $"ncols {columns}\nnrows 180\nxllcorner {left}\nyllcorner -90\ncellsize 1\n";
        Files.Write("east.grid", header + string.Concat(Enumerable.Repeat(row, 180)));
        Files.Write("east.prj", "Projection GEOGRAPHIC\nDatum WGS84\n");
    }

    private static Raster Band(Results results, string name)
    {
        Child.Run(Child.Require("gdal_translate"), "-b", "1", results[name], results["band.tif"]);
        return Raster.Read(new(name, File.ReadAllBytes(results["band.tif"])));
    }
}
