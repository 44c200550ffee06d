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

    [Fact]
    public void Longitude_and_latitude_from_Paris_are_in_grads_in_every_dialect()
    {
        CoordinateSystem system = CoordinateSystem.FromEpsg(4807);
        var place = new Site(2.38, 46.225);
        string inGrads = Dialects(4807)[0].Replace("2.33722917", "2.5969213");

        // In grads from Paris this is 0.048 and 51.36.
        Assert.InRange(CoordinateSystem.LonLat.To(system)(place).DistanceTo(Gdal("EPSG:4807", [place])[0]), 0, 1e-6);
        Assert.All([.. Dialects(4807), inGrads, system.Wkt], wkt => Assert.Equal(4807, CoordinateSystem.FromWkt(wkt).Epsg));
    }

    [Theory]
    [InlineData("0", "\"radian\",1", 0.5, 0.25, 28.64788975654116, 14.32394487827058)]
    [InlineData("0", "\"arc-second\",4.84813681109536E-06", 360_000, 180_000, 100, 50)]
    [InlineData("10", "\"grad\",0.01570796", 20, 50, 27, 45)]
    public void An_angular_unit_applies_to_the_coordinates_and_the_prime_meridian(
        string meridian,
        string unit,
        double x,
        double y,
        double longitude,
        double latitude
    )
    {
        CoordinateSystem system = CoordinateSystem.FromWkt(
            $"""GEOGCS["g",DATUM["d",SPHEROID["s",6378137,298.257223563],TOWGS84[0,0,0]],PRIMEM["p",{meridian}],UNIT[{unit}]]"""
        );

        Assert.InRange(system.To(CoordinateSystem.LonLat)(new(x, y)).DistanceTo(new(longitude, latitude)), 0, 1e-9);
        Assert.Equal(system.Wkt, CoordinateSystem.FromWkt(system.Wkt).Wkt);
    }

    [Theory]
    [InlineData("+proj=utm +zone=30 +ellps=intl +towgs84=-10,20,-30,1,2,3,4", "{0}")]
    [InlineData("+proj=utm +zone=30 +ellps=GRS80 +towgs84=100,0,0", "COMPOUNDCRS[\"c\",{0},VERTCRS[\"v\",VDATUM[\"v\"]]]")]
    public void The_shift_of_a_bound_system_is_applied_within_a_compound_one_too(string proj, string frame)
    {
        string bound = Child.Run(Child.Require("gdalsrsinfo"), "-o", "wkt2", proj);
        string elsewhere = bound.Replace("World Geodetic System 1984", "Tokyo");

        AssertAgrees(CoordinateSystem.FromWkt(frame.Replace("{0}", bound)), proj, [new(-3, 40)], 0.01);
        Assert.False(CoordinateSystem.FromWkt(elsewhere).IsConvertible);
    }

    [Theory]
    [InlineData("D_Unheard_of", "6378137,298.257223563")]
    [InlineData("Unknown based on GRS80 ellipsoid", "6378137,298.257222101")]
    [InlineData("D_Sphere", "6371000,0")]
    [InlineData("WGS_1984", "6378388,297")]
    public void A_datum_is_never_known_by_its_ellipsoid_alone(string datum, string ellipsoid)
    {
        CoordinateSystem system = CoordinateSystem.FromWkt(On(datum, ellipsoid));
        Assert.Contains("TOWGS84", Assert.Throws<InvalidDataException>(() => system.To(CoordinateSystem.LonLat)).Message);
    }

    [Theory]
    [InlineData("WGS84")]
    [InlineData("D_ETRF_1989")]
    [InlineData("D_North_American_1983_HARN")]
    [InlineData("D_NAD_1983_NSRS2007")]
    [InlineData("Hartebeesthoek94")]
    [InlineData("International_Terrestrial_Reference_Frame_2014")]
    public void A_modern_datum_is_known_by_its_name(string datum) =>
        Assert.Equal(Datum.Wgs84, CoordinateSystem.FromWkt(On(datum, "6378137,298.257222101")).Definition.Datum);

    [Fact]
    public void A_shifted_datum_on_the_ellipsoid_of_WGS_84_gets_its_shift() =>
        Assert.All(Dialects(3405), wkt => AssertAgrees(CoordinateSystem.FromWkt(wkt), "EPSG:3405", [new(105.8, 21)], 1));

    [Fact]
    public void Two_spellings_of_an_unlisted_datum_need_no_shift_between_them()
    {
        CoordinateSystem feet = CoordinateSystem.FromWkt(On("Unheard of", "6378388,297"));
        CoordinateSystem metres = CoordinateSystem.FromWkt(On("D_Unheard_of", "6378388,297").Replace("0.3048", "1"));
        CoordinateSystem other = CoordinateSystem.FromWkt(On("Another", "6378388,297"));

        Assert.InRange(feet.To(metres)(new(2000, 1000)).DistanceTo(new(1304.8, 304.8)), 0, 1e-3);
        Assert.Throws<InvalidDataException>(() => feet.To(other));
    }

    [Fact]
    public void A_Mercator_whose_origin_is_off_the_equator_has_its_true_scale_there()
    {
        string wkt = On("WGS_1984", "6378137,298.257223563")
            .Replace("Transverse_Mercator\"]", "Mercator_1SP\"],PARAMETER[\"latitude_of_origin\",40]");
        AssertAgrees(CoordinateSystem.FromWkt(wkt), wkt, [new(33, 35)], 0.01);
    }

    [Fact]
    public void The_sphere_of_an_early_web_Mercator_is_not_a_datum()
    {
        CoordinateSystem system = CoordinateSystem.FromWkt(Child.Run(Child.Require("gdalsrsinfo"), "-o", "wkt_esri", "ESRI:102113"));
        AssertAgrees(system, "EPSG:3857", [new(10, 45)], 0.01);
    }

    [Theory]
    [InlineData("UTM|Zone 30|Datum WGS84|Spheroid WGS84|Units METERS|Parameters", -3, 40)]
    [InlineData("UTM|Zone 19|Datum NAD83|Units FEET|Yshift 10000000", -70, -30)]
    [InlineData("UTM|Units 0.5|Parameters|-69 0 0|-30 0 0", -70, -30)]
    [InlineData("ALBERS|Datum NAD83|Parameters|29 30 0.0 /* 1st parallel|45 30 0|-96 0 0|23 0 0|100|200", -90, 40)]
    [InlineData("LAMBERT|Datum GDA94|Units FEET|Parameters|-18 0 0|-36 0 0|134 0 0|-1 30 0|100|200", 140, -30)]
    [InlineData("TRANSVERSE|Datum WGS84|Parameters|0.9999|33 0 36|10 0 0|100|200", 34, 35)]
    [InlineData("LAMBERT_AZIMUTHAL|Datum WGS84|Parameters|10 0 0|52 0 0|100|200", 14, 45)]
    [InlineData("POLAR|Datum WGS84|Parameters|20 0 0|-71 0 0|100|200", 50, -75)]
    [InlineData("MERCATOR|Datum WGS84|Parameters|20 0 0|40 0 0|100|200", 25, 35)]
    [InlineData("POLYCONIC|Datum WGS84|Parameters|-54 0 0|-5 0 0|100|200", -52, -15)]
    public void A_prj_in_the_keywords_of_ArcInfo_is_read_as_GDAL_reads_it(string lines, double longitude, double latitude)
    {
        byte[] prj = ArcInfo(lines);
        File.WriteAllBytes(_scratch["a.prj"], prj);
        string grid = _scratch.Write("a.asc", "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n");
        string wkt = Child.Run(Child.Require("gdalsrsinfo"), "-o", "wkt2", grid).Trim();

        AssertAgrees(CoordinateSystem.FromPrj("a.asc", prj), wkt, [new(longitude, latitude)], 2);
    }

    [Theory]
    [InlineData("GEOGRAPHIC|Datum NAD27|Units DD", 4267)]
    [InlineData("UTM|Zone 30|Datum EUR_M|Spheroid INT1909", 23030)]
    [InlineData("UTM|Zone -19|Datum WGS84", 32719)]
    [InlineData("UTM|Datum WGS84|Parameters|-71 0 0|-0 30 0", 32719)]
    [InlineData("GREATBRITIAN_GRID", 27700)]
    public void A_prj_of_ArcInfo_gets_its_code(string lines, int code) =>
        Assert.Equal(code, CoordinateSystem.FromPrj("a.asc", ArcInfo(lines)).Epsg);

    [Theory]
    [InlineData("STATEPLANE|Fipszone 3104|Datum NAD83", "STATEPLANE")]
    [InlineData("UTM|Zone 30|Yshift -4000000", "YSHIFT")]
    [InlineData("UTM|Zone 30|Xshift 5", "XSHIFT")]
    [InlineData("UTM|Zone 30|Units CUBITS", "CUBITS")]
    [InlineData("UTM|Zone 30|Datum ADI_M", "ADI_M")]
    [InlineData("UTM|Zone 30|Spheroid GRS80", "TOWGS84")]
    public void What_a_prj_of_ArcInfo_leaves_in_doubt_is_refused_by_name(string lines, string name) =>
        Assert.Contains(
            name,
            Assert.Throws<InvalidDataException>(() => CoordinateSystem.FromPrj("a.asc", ArcInfo(lines)).To(CoordinateSystem.LonLat)).Message
        );

    [Fact]
    public void A_damaged_prj_of_ArcInfo_is_read_or_refused_cleanly() =>
        Seeded.Fuzz<InvalidDataException>(ArcInfo("ALBERS|Datum NAD83|Units 3|Parameters|29 30 0|45|-96|23|1|2"), 500, bytes =>
            CoordinateSystem.FromPrj("a.asc", bytes)?.To(CoordinateSystem.LonLat)(new(2e6, 2e6))
        );

    [Theory]
    [InlineData(27572)]
    [InlineData(2056)]
    public void Damaged_WKT_is_read_or_refused_cleanly(int code) =>
        Seeded.Fuzz<InvalidDataException>(Encoding.UTF8.GetBytes(CoordinateSystem.FromEpsg(code).Wkt), 500, bytes =>
            CoordinateSystem.FromWkt(Encoding.UTF8.GetString(bytes)).To(CoordinateSystem.LonLat)(new(2e6, 2e6))
        );

    private static string On(string datum, string ellipsoid) =>
        Custom.Replace("SHIFT", "").Replace("Unheard of", datum).Replace("6378388,297", ellipsoid);

    private static byte[] ArcInfo(string lines) => Encoding.ASCII.GetBytes($"Projection {lines.Replace("|", "\r\n")}\r\n");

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
