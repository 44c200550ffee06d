using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

public sealed class CoordinateSystemTests : IDisposable
{
    private const string Custom =
        """PROJCS["Mine",GEOGCS["g",DATUM["Unheard of",SPHEROID["s",6378388,297]SHIFT],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",31],PARAMETER["false_easting",1000],UNIT["foot",0.3048]]""";

    private readonly Scratch _scratch = new();

    /// <summary>One of each method, and the grid of Cyprus, whose datum is modern but shifted.</summary>
    public static TheoryData<int> Codes => [23030, 3035, 27572, 27700, 28992, 2056, 5514, 5070, 5880, 3857, 3031, 6312];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Codes))]
    public void A_code_agrees_with_GDAL_and_is_recognised_in_each_dialect_of_WKT(int code)
    {
        string[] dialects = Dialects(code);
        CoordinateSystem system = CoordinateSystem.FromEpsg(code);
        KnownDatum datum = Registry.Systems[code].Base;
        double[] box = Numbers(Regex.Match(dialects[^1], @"BBOX\[([^\]]*)").Groups[1].Value);
        Site[] places =
        [
            .. new[] { 0.4, 0.5, 0.6 }.Select(share => new Site(
                double.Lerp(box[1], box[3] < box[1] ? box[3] + 360 : box[3], share),
                double.Lerp(box[0], box[2], share)
            )),
        ];

        // Where the datum needs a shift, GDAL may choose a regional one, which has an error of its own.
        AssertAgrees(system, $"EPSG:{code}", places, datum.Datum.Simplified == Datum.Wgs84 ? 1 : datum.Accuracy);
        Assert.All(dialects, wkt => Assert.Equal(system.Wkt, CoordinateSystem.FromWkt(wkt).Wkt));
        Assert.Equal(code, CoordinateSystem.FromWkt(dialects[0]).Epsg);
    }

    [Theory]
    [InlineData(2263, -73.5, 40.8)]
    [InlineData(3994, 170, -40)]
    public void A_system_without_a_known_code_is_read_from_its_WKT(int code, double longitude, double latitude)
    {
        Site place = new(longitude, latitude),
            expected = Gdal($"EPSG:{code}", [place])[0];

        Assert.Null(CoordinateSystem.FromEpsg(code));
        Assert.All(Dialects(code), wkt =>
            Assert.InRange(CoordinateSystem.LonLat.To(CoordinateSystem.FromWkt(wkt))(place).DistanceTo(expected), 0, 0.01)
        );
    }

    [Fact]
    public void A_given_shift_and_unit_are_applied_even_far_from_the_central_meridian()
    {
        CoordinateSystem system = CoordinateSystem.Parse(Custom.Replace("SHIFT", ",TOWGS84[-104,-101,-140,1,-2,3,4]"));
        AssertAgrees(system, system.Code, [new(33, 35), new(10, 28)], 0.1);
    }

    [Theory]
    [InlineData("SHIFT", "", "the datum Unheard of has no known shift")]
    [InlineData("Transverse_Mercator", "Bonne", "its projection, Bonne, is not one")]
    [InlineData("UNIT[\"foot\"", "AXIS[\"y\",WEST],UNIT[\"foot\"", "its axes point west or south")]
    public void A_system_that_is_not_understood_is_never_converted(string old, string replacement, string message)
    {
        CoordinateSystem system = CoordinateSystem.FromWkt(Custom.Replace(old, replacement).Replace("SHIFT", ""));

        Assert.Equal(new(3, 4), system.To(system)(new(3, 4)));
        Assert.Contains(message, Assert.Throws<InvalidDataException>(() => system.To(CoordinateSystem.LonLat)).Message);
    }

    [Theory]
    [InlineData(27572)]
    [InlineData(2056)]
    public void Damaged_WKT_is_read_or_refused_cleanly(int code) =>
        Seeded.Fuzz<InvalidDataException>(Encoding.UTF8.GetBytes(CoordinateSystem.FromEpsg(code).Wkt), 500, bytes =>
            CoordinateSystem.FromWkt(Encoding.UTF8.GetString(bytes)).To(CoordinateSystem.LonLat)(new(2e6, 2e6))
        );

    private static double[] Numbers(string text) =>
        [.. text.Split(',', ' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];

    /// <summary>GDAL's first version, Esri's, and the second version.</summary>
    private static string[] Dialects(int code) =>
        [.. new[] { "wkt1", "wkt_esri", "wkt2" }.Select(dialect => Child.Run(Child.Require("gdalsrsinfo"), "-o", dialect, $"EPSG:{code}"))];

    private Site[] Gdal(string system, Site[] places)
    {
        string file = _scratch.Write("places.txt", string.Concat(places.Select(place => $"{place.X} {place.Y}\n")));
        string output = Child.Run(
            Child.Require("sh"),
            "-c",
            "\"$0\" -s_srs EPSG:4326 -t_srs \"$1\" -output_xy < \"$2\"",
            Child.Require("gdaltransform"),
            system,
            file
        );
        return [.. output.Split('\n').Select(Numbers).Select(pair => new Site(pair[0], pair[1]))];
    }

    private void AssertAgrees(CoordinateSystem system, string name, Site[] places, double metres)
    {
        foreach ((Site place, Site expected) in places.Zip(Gdal(name, places)))
        {
            Site found = CoordinateSystem.LonLat.To(system)(place),
                back = system.To(CoordinateSystem.LonLat)(found);
            Assert.InRange(found.DistanceTo(expected), 0, metres);
            Assert.InRange(double.Hypot(Math.IEEERemainder(back.X - place.X, 360), back.Y - place.Y), 0, 1e-6);
        }
    }
}
