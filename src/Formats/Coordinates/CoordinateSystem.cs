using System.Globalization;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Coordinates;

/// <summary>What a pair of coordinates means. Longitude or easting always comes first.</summary>
/// <param name="Wkt">Null for plain planar numbers, which have no place on the Earth. Systems that need no conversion have the same.</param>
internal sealed record CoordinateSystem(string Name, string? Wkt, int? Epsg = null)
{
    public const string Known =
        "The known codes are the UTM zones and the usual national grids (docs/coordinates.md). For another, give its WKT as 'crs': the text of a .prj file, or what 'gdalsrsinfo -o wkt1 EPSG:n' prints.";

    public static CoordinateSystem Planar { get; } = new("none", null);

    public static CoordinateSystem LonLat { get; } = FromEpsg(4326)!;

    /// <summary>The map of the whole world. Only a job that measures on the sphere works in it.</summary>
    public static CoordinateSystem World { get; } = new("sphere", EqualEarth.Wkt) { Definition = LonLat.Definition, IsWorld = true };

    public bool IsWorld { get; private init; }

    /// <summary>For a working system: whether distances are chords of the sphere, so that its plane serves only to draw.</summary>
    public bool MeasuresChords { get; init; }

    public bool IsPlanar => Wkt is null;

    public bool IsGeographic => Definition is { Projection: null } && !IsWorld;

    /// <summary>Whether it can be converted to longitude and latitude, and so to any other such system.</summary>
    public bool IsConvertible => Definition?.Datum.Shift is not null;

    /// <summary>As a job's <c>crs</c> gives it.</summary>
    public string Code => Epsg is null && Wkt is not null && !IsWorld ? Wkt : Name;

    /// <summary>For a local projection, the longitude and latitude of its centre.</summary>
    public Site? LocalCentre { get; private init; }

    /// <summary>Null for planar numbers, and for a projection that cannot be computed.</summary>
    public Definition? Definition { get; private init; }

    private string? Obstacle { get; init; }

    /// <summary>"none", "EPSG:n" or well-known text; null if it is none of them, or the code is not known.</summary>
    /// <exception cref="InvalidDataException">The well-known text is malformed.</exception>
    public static CoordinateSystem? Parse(string text)
    {
        string[] parts = text.ToUpperInvariant().Split(':', StringSplitOptions.TrimEntries);
        return text.Contains('[') ? FromWkt(text)
            : parts is ["NONE"] ? Planar
            : parts is ["SPHERE"] ? World
            : parts[^1] is "CRS84" or "WGS84" or "WGS 84" ? LonLat
            : (parts.Length == 1 || parts.Contains("EPSG")) && int.TryParse(parts[^1], CultureInfo.InvariantCulture, out int code)
                ? FromEpsg(code)
            : null;
    }

    /// <summary>Null when the code is not known.</summary>
    public static CoordinateSystem? FromEpsg(int code) =>
        Registry.Systems.TryGetValue(code, out KnownSystem? known) ? Of($"EPSG:{code}", known.Definition) with { Epsg = code } : null;

    /// <summary>
    /// A system that has a known code gets it. One whose projection or datum is not known can still hold a job's data, and is
    /// refused only when it must be converted.
    /// </summary>
    /// <param name="source">The file that holds the text, for messages.</param>
    /// <exception cref="InvalidDataException">The text is malformed.</exception>
    public static CoordinateSystem FromWkt(string wkt, string? source = null)
    {
        try
        {
            WktNode root = WktNode.Parse(wkt);
            return root.Keyword is "LOCAL_CS" or "ENGCRS" ? Planar : Identify(new WktReader(root), wkt.Trim());
        }
        catch (FormatException fault)
        {
            throw new InvalidDataException(
                $"{source ?? "The text"} is not the WKT of a map's coordinate system: {fault.Message}. Export it again, or give the system as \"EPSG:n\".",
                fault
            );
        }
    }

    /// <summary>Reads the .prj beside a file, in WKT or in ArcInfo's keywords; null when there is none, or it is empty.</summary>
    public static CoordinateSystem? FromPrj(string name, byte[]? prj)
    {
        string source = $"{name}'s .prj";
        string text = prj is null ? "" : TextDecoder.Decode(source, prj);
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        return ArcInfoPrj.Resembles(text) ? ArcInfoPrj.Read(text, source) : FromWkt(text, source);
    }

    /// <summary>Makes the system that a file defines. One that has a known code gets it.</summary>
    /// <param name="datum">The registry's entry for its datum, if there is one.</param>
    /// <param name="claimed">The code that the file gives, which decides between codes of the same definition.</param>
    /// <exception cref="FormatException">A parameter is out of range.</exception>
    public static CoordinateSystem Identify(string name, Definition read, KnownDatum? datum, int? claimed = null)
    {
        if (read.Projection?.IsInRange == false || !read.Datum.IsEarthly || read.Unit is not (> 1e-9 and < 1e11))
        {
            throw new FormatException("its origin, scale, unit or ellipsoid is out of range");
        }

        bool Matches(Definition known) =>
            known.Unit == read.Unit
            && known.Datum.Shift == read.Datum.Shift
            && (read.Projection is null ? known.Projection is null : known.Projection?.Matches(read.Projection) == true);
        int[] codes =
        [
            .. Registry.Systems.Where(known => known.Value.Base == datum && Matches(known.Value.Definition)).Select(known => known.Key),
        ];
        return codes.Length > 0
            ? FromEpsg(codes.FirstOrDefault(code => code == claimed, codes[0]))!
            : Of(name, read) with
            {
                Obstacle = $"the datum {read.Datum.Name} has no known shift to WGS 84, which TOWGS84 in its WKT would give",
            };
    }

    /// <summary>
    /// Lambert's azimuthal equal-area projection about the middle of some longitudes and latitudes, to a tenth of a degree.
    /// </summary>
    /// <param name="sites">In this system, which may count in grads, or from another meridian than Greenwich's.</param>
    public CoordinateSystem LocalTo(IReadOnlyCollection<Site> sites)
    {
        Site[] degrees = [.. sites.Select(To(LonLat)).Where(site => site.IsFinite).DefaultIfEmpty()];

        // The mean direction, which the 180° meridian does not disturb.
        double east = degrees.Sum(site => double.SinPi(site.X / 180)),
            ahead = degrees.Sum(site => double.CosPi(site.X / 180));
        var centre = new Site(Math.Round(180 * double.Atan2Pi(east, ahead), 1), Math.Round(degrees.Average(site => site.Y), 1));
        string name = FormattableString.Invariant($"Lambert azimuthal equal-area about longitude {centre.X}, latitude {centre.Y}");
        return Of(name, new(Datum.Wgs84, new(Method.LambertAzimuthal, centre.Y, centre.X, 1, 0, 0))) with { LocalCentre = centre };
    }

    /// <summary>The conversion to another system. Planar numbers are left as they are; a place with no image becomes NaN.</summary>
    /// <exception cref="InvalidDataException">The projection or the datum of one of them is not known.</exception>
    public Func<Site, Site> To(CoordinateSystem target)
    {
        if (Wkt == target.Wkt || IsPlanar || target.IsPlanar)
        {
            return site => site;
        }

        if (
            Definition is not { } from
            || target.Definition is not { } to
            || (!from.Datum.IsSameAs(to.Datum) && !(IsConvertible && target.IsConvertible))
        )
        {
            CoordinateSystem unknown = IsConvertible ? target : this;
            throw new InvalidDataException(
                $"{Name} cannot be converted to {target.Name}. In {unknown.Name}, {unknown.Obstacle}. "
                    + "Save all of the job's files in one projected system."
            );
        }

        Func<Site, Site> inverse = Projector(from).Inverse,
            forward = target.Projector(to).Forward;
        (double before, double after, bool shifts) = (from.Unit, to.Unit, !from.Datum.IsSameAs(to.Datum));
        return site =>
        {
            Site degrees = site.IsFinite ? inverse(new(site.X * before, site.Y * before)) : site;
            Site image =
                degrees.IsFinite && Math.Abs(degrees.Y) <= 90
                    ? forward(shifts ? from.Datum.To(to.Datum, degrees) : degrees)
                    : new(double.NaN, double.NaN);
            return image.IsFinite ? new(image.X / after, image.Y / after) : new(double.NaN, double.NaN);
        };
    }

    private static CoordinateSystem Of(string name, Definition definition) => new(name, definition.Wkt) { Definition = definition };

    private static CoordinateSystem Identify(WktReader reader, string text)
    {
        string name = reader.Name.Length > 0 ? reader.Name : "an unnamed system";
        try
        {
            return Identify(name, reader.Read(), reader.Known, reader.Code);
        }
        catch (NotSupportedException fault)
        {
            return new(name, text) { Obstacle = fault.Message };
        }
    }

    private (Func<Site, Site> Forward, Func<Site, Site> Inverse) Projector(Definition definition)
    {
        try
        {
            return IsWorld
                ? (EqualEarth.Forward, EqualEarth.Inverse)
                : definition.Projection?.On(definition.Datum) ?? (site => site, site => site);
        }
        catch (Exception fault) when (fault is ArgumentException or System.Reflection.TargetInvocationException)
        {
            throw new InvalidDataException(
                $"The parameters of {Name} do not define a projection: {fault.GetBaseException().Message.TrimEnd('.')}. Export its WKT again.",
                fault
            );
        }
    }
}
