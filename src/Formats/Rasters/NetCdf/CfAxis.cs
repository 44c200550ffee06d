namespace ActorGeo.Formats.Rasters.NetCdf;

internal enum AxisKind
{
    Other,
    Longitude,
    Latitude,
    X,
    Y,
    Rotated,
    Time,
}

/// <summary>A dimension of a variable, with its coordinates (CF 4).</summary>
/// <param name="Coordinate">Null if the dimension has no coordinate variable.</param>
internal sealed record CfAxis(string File, Dimension Dimension, NetCdfVariable? Coordinate)
{
    private const int MostLength = 5_000_000;

    /// <summary>Without its groups.</summary>
    public string Name => Dimension.Name.Split('/')[^1];

    public string Units => Coordinate?.Text("units") ?? "";

    public AxisKind Kind =>
        (Coordinate?.Text("standard_name"), Units.ToLowerInvariant().Replace("degrees", "degree").Replace("_", "")) switch
        {
            _ when Coordinate is null => AxisKind.Other,
            ("grid_longitude" or "grid_latitude", _) => AxisKind.Rotated,
            ("projection_x_coordinate", _) => AxisKind.X,
            ("projection_y_coordinate", _) => AxisKind.Y,
            ("longitude", _) or (_, "degreeeast" or "degreee") => AxisKind.Longitude,
            ("latitude", _) or (_, "degreenorth" or "degreen") => AxisKind.Latitude,
            _ when Units.Contains(" since ", StringComparison.OrdinalIgnoreCase) => AxisKind.Time,
            _ => KindNamed(Name) ?? KindNamed(Coordinate.Text("axis") ?? "") ?? AxisKind.Other,
        };

    public bool IsEastward => Kind is AxisKind.Longitude or AxisKind.X;

    public bool IsNorthward => Kind is AxisKind.Latitude or AxisKind.Y;

    public double[] Values() =>
        Dimension.Length <= MostLength
            ? Values(0, (int)Dimension.Length)
            : throw new InvalidDataException(
                $"{File} has {Dimension.Length:N0} steps along '{Name}', and the limit is {MostLength:N0}. Crop it."
            );

    /// <summary>Unpacked. A dimension without coordinates is counted from 1.</summary>
    public double[] Values(long first, int count)
    {
        IEnumerable<int> steps = Enumerable.Range(0, count);
        if (Coordinate is not { Type: { } type })
        {
            return [.. steps.Select(step => first + step + 1.0)];
        }

        NetCdfBand.RequireSmallChunks(File, Coordinate);
        byte[] samples = Coordinate.Read([first], [count]);
        double scale = Coordinate.Number("scale_factor") ?? 1;
        double offset = Coordinate.Number("add_offset") ?? 0;
        return [.. steps.Select(step => type.Read(samples, step) * scale + offset)];
    }

    /// <summary>The centre of the first cell, and the step to the next, which may be negative.</summary>
    public (double First, double Step) Spacing()
    {
        double[] centres = Values();
        for (int i = 1; Kind == AxisKind.Longitude && i < centres.Length; i++)
        {
            // Longitudes may start again at 0° or −180°.
            centres[i] -= 360 * Math.Round((centres[i] - centres[i - 1]) / 360);
        }

        // Gaussian latitudes stray by about a hundredth of a cell, and coordinates in float32 by their rounding.
        double step = (centres[^1] - centres[0]) / (centres.Length - 1);
        double rounding = Coordinate!.Type!.Value.Bits == 32 ? 1.2e-7 * Math.Max(Math.Abs(centres[0]), Math.Abs(centres[^1])) : 0;
        double tolerance = 0.05 * Math.Abs(step) + rounding;
        bool isEven = centres.Index().All(centre => Math.Abs(centre.Item - centres[0] - centre.Index * step) <= tolerance);
        return isEven && double.IsNormal(step)
            ? (centres[0], step)
            : throw new InvalidDataException(
                $"{File}: '{Name}' does not have two or more evenly spaced values, so its cells are no regular grid. {CfRaster.Regrid}"
            );
    }

    private static AxisKind? KindNamed(string name) =>
        name.ToLowerInvariant() switch
        {
            "lon" or "longitude" => AxisKind.Longitude,
            "lat" or "latitude" => AxisKind.Latitude,
            "x" or "easting" => AxisKind.X,
            "y" or "northing" => AxisKind.Y,
            _ => null,
        };
}
