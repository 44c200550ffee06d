using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

/// <summary>A band among several, and the terrain of a relief model.</summary>
public class DerivedRasterTests : GdalRasters
{
    [Theory]
    [InlineData("-co INTERLEAVE=PIXEL -co COMPRESS=LZW -co PREDICTOR=2")]
    [InlineData("-co INTERLEAVE=BAND -co TILED=YES")]
    public void A_band_has_its_own_values_and_scale(string layout)
    {
        Translate($"-ot Int16 -b 1 -b 1 -b 1 -scale_2 0 100 500 0 -a_nodata 130 {layout}");
        const string Second = "<PAMRasterBand band=\"2\"><Offset>1</Offset><Scale>3</Scale></PAMRasterBand>";
        Files.Write("r.tif.aux.xml", $"<PAMDataset>{Second}</PAMDataset>");
        Translate("-b 2", "second.tif", source: "r.tif");

        Assert.Equal(GdalValues("second.tif"), Raster.Read(Open(), choice: new() { Band = 2 }).Values());
        Assert.Equal(GdalValues(), Raster.Read(Open(), choice: new() { Band = 3 }).Values());
    }

    [Theory]
    [InlineData("slope")]
    [InlineData("aspect")]
    public void The_terrain_is_that_of_gdaldem_at_edges_and_gaps_too(string measure)
    {
        Translate("-ot Float32 -a_nodata 37");
        Child.Run(Child.Require("gdaldem"), measure, "-compute_edges", Files["r.tif"], Files["gdaldem.tif"]);
        Raster heights = Read();
        var terrain = new Terrain(heights);

        // GDAL computes in float32.
        Assert.All(GdalValues("gdaldem.tif").Index(), cell =>
        {
            Gradient gradient = terrain.At(heights.Grid.Centre(cell.Index));
            Assert.Equal(cell.Item, measure == "slope" ? gradient.Slope : gradient.Aspect, 1e-4);
        });
    }

    [Fact]
    public void A_relief_model_in_degrees_is_measured_in_metres()
    {
        // A plane that rises 0.3 to the east and falls 0.4 to the north, where a degree of longitude is half one of latitude.
        Func<Site, Site> toMetres = CoordinateSystem.LonLat.To(CoordinateSystem.LonLat.LocalTo([new(10, 60)]));
        var grid = new Grid(9.9985, 60.0015, 0.001, 0.001, 3, 3);
        IEnumerable<double> heights = Enumerable.Range(0, 9).Select(grid.Centre).Select(toMetres).Select(at => 0.3 * at.X - 0.4 * at.Y);
        Files.Write("r.asc", $"ncols 3\nnrows 3\nxllcorner 9.9985\nyllcorner 59.9985\ncellsize 0.001\n{string.Join(' ', heights)}");

        Gradient gradient = new Terrain(Raster.Read(Open("r.asc"), CoordinateSystem.LonLat)).At(new(10, 60));

        // A sphere would be off by 1e-3.
        Assert.Equal(0.3, gradient.East, 1e-5);
        Assert.Equal(-0.4, gradient.North, 1e-5);
        Assert.Equal(0.8, gradient.Northness, 1e-5);
        Assert.Equal(-0.6, gradient.Eastness, 1e-5);
    }
}
