using System.Globalization;
using System.Runtime.InteropServices;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

/// <summary>Has GDAL write small rasters, and holds their reading to GDAL's own.</summary>
public abstract class GdalRasters : IDisposable
{
    private protected const int Columns = 21,
        Rows = 35;

    /// <summary>Cells of 100 m in the UTM zone that has its central meridian at 3° W.</summary>
    private protected const string Header = "ncols 21\nnrows 35\nxllcorner 500000\nyllcorner 3996500\ncellsize 100\n";

    /// <summary>Neighbours differ, and the first 16 rows are zero, which a sparse file leaves out.</summary>
    protected GdalRasters() =>
        Files.Write(
            "source.asc",
            Header + string.Join(' ', Enumerable.Range(0, Columns * Rows).Select(cell => cell < 16 * Columns ? 0 : cell * 37 % 101))
        );

    private protected Scratch Files { get; } = new();

    private protected List<string> Warnings { get; } = [];

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs gdal_translate.</summary>
    /// <param name="options">Separated by blanks.</param>
    /// <param name="system">Given apart, since it may hold blanks.</param>
    private protected void Translate(string options, string name = "r.tif", string system = null, string source = "source.asc")
    {
        string[] assigned = system is null ? [] : ["-a_srs", system];
        string[] words = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Child.Run(Child.Require("gdal_translate"), [.. words, .. assigned, Files[source], Files[name]]);
    }

    /// <summary>Gathers a file and the sidecars that a client would send with it.</summary>
    private protected InputFile Open(string name = "r.tif") =>
        new(
            name,
            File.ReadAllBytes(Files[name]),
            new InputPath(name)
                .Sidecars.Where(one => File.Exists(Files[one]))
                .ToDictionary(one => one, one => File.ReadAllBytes(Files[one]))
        );

    private protected Raster Read(string name = "r.tif") => Raster.Read(Open(name), warn: Warnings.Add);

    private protected string Refusal(string name = "r.tif") => Assert.Throws<InvalidDataException>(() => Read(name)).Message;

    /// <summary>GDAL's values in the file's order, scaled, and NaN where its mask is zero.</summary>
    private protected double[] GdalValues(string name = "r.tif")
    {
        Translate("-of ISCE -co SCHEME=BSQ -unscale -ot Float64 -b 1 -b mask -a_ullr 0 1 1 0", "gdal.raw", source: name);
        double[] both = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Files["gdal.raw"])).ToArray();
        int count = both.Length / 2;
        return [.. both[..count].Select((value, cell) => both[count + cell] == 0 || !double.IsFinite(value) ? double.NaN : value)];
    }

    /// <summary>Asserts that near two opposite corners of each cell, where GDAL puts them on the Earth, the value is GDAL's.</summary>
    private protected void AssertPlacedAsByGdal()
    {
        // In cells. It is the greatest error that passes: 2 m.
        const double Margin = 0.02;
        IEnumerable<string> Corners(int cell) =>
            new[] { Margin, 1 - Margin }.Select(inset => $"{cell % Columns + inset} {cell / Columns + inset}\n");
        string corners = Files.Write("corners.txt", string.Concat(Enumerable.Range(0, Columns * Rows).SelectMany(Corners)));
        string places = Child.Run(
            Child.Require("sh"),
            "-c",
            "\"$0\" -t_srs EPSG:4326 -output_xy \"$1\" < \"$2\"",
            Child.Require("gdaltransform"),
            Files["r.tif"],
            corners
        );
        Raster raster = Read();
        Func<Site, Site> toRaster = CoordinateSystem.LonLat.To(raster.System);
        double At(string place)
        {
            double[] degrees = [.. place.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
            return raster.At(toRaster(new(degrees[0], degrees[1])));
        }

        Assert.Equal(GdalValues().SelectMany(value => new[] { value, value }), places.Split('\n').Select(At));
    }

    /// <summary>Damages the raster itself, or one of its sidecars.</summary>
    private protected void Fuzz(string damaged, string name = "r.tif")
    {
        InputFile whole = Open(name);
        Seeded.Fuzz<InvalidDataException>(File.ReadAllBytes(Files[damaged]), 600, bytes =>
        {
            Dictionary<string, byte[]> sidecars = whole.Sidecars.ToDictionary(sidecar => sidecar.Name, sidecar => sidecar.Bytes);
            sidecars[damaged] = bytes;
            Raster raster = Raster.Read(new(name, damaged == name ? bytes : whole.Bytes, sidecars));
            _ = raster[0] + raster[raster.Grid.Count - 1];
        });
    }
}
