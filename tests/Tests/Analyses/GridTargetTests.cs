using System.Globalization;
using ActorGeo.Formats.Rasters;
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

    private static Raster Band(Results results, string name)
    {
        Child.Run(Child.Require("gdal_translate"), "-b", "1", results[name], results["band.tif"]);
        return Raster.Read(new(name, File.ReadAllBytes(results["band.tif"])));
    }
}
