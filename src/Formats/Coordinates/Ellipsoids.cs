namespace ActorGeo.Formats.Coordinates;

/// <summary>The ellipsoids that a file may name without giving their axes, each as a datum whose shift is not known.</summary>
internal static class Ellipsoids
{
    private static readonly (int Code, double SemiMajor, double InverseFlattening, string[] ArcInfoNames)[] Listed =
    [
        (7001, 6377563.396, 299.3249646, ["AIRY"]),
        (7002, 6377340.189, 299.3249646, []),
        (7003, 6378160, 298.25, ["AUSTRALIANNATIONAL"]),
        (7004, 6377397.155, 299.1528128, ["BESSEL"]),
        (7008, 6378206.4, 294.978698214, ["CLARKE1866"]),
        (7011, 6378249.2, 293.466021294, []),
        (7012, 6378249.145, 293.465, ["CLARKE1880"]),
        (7015, 6377276.345, 300.8017, ["EVEREST"]),
        (7019, 6378137, 298.257222101, ["GRS80", "GRS1980"]),
        (7020, 6378200, 298.3, ["HELMERT"]),
        (7022, 6378388, 297, ["INT1909", "INTERNATIONAL1909"]),
        (7024, 6378245, 298.3, ["KRASOVSKY", "KRASSOVSKY", "KRASSOWSKY"]),
        (7030, 6378137, 298.257223563, ["WGS84"]),
        (7035, 6371000, 0, []),
        (7036, 6378160, 298.247167427, []),
        (7043, 6378135, 298.26, ["WGS72"]),
        (7048, 6371007, 0, []),
        (7050, 6378160, 298.25, []),
    ];

    /// <summary>Finds one by its EPSG code; null if it is not listed.</summary>
    public static Datum? OfCode(int code) =>
        Listed
            .Where(one => one.Code == code)
            .Select(one => new Datum("unknown", one.SemiMajor, one.InverseFlattening, 0, null))
            .FirstOrDefault();

    /// <summary>Finds one by the name that ArcInfo gives it, in capitals; null if it is not listed.</summary>
    public static Datum? OfName(string name) => OfCode(Listed.FirstOrDefault(one => one.ArcInfoNames.Contains(name)).Code);
}
