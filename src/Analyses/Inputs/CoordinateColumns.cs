using ActorGeo.Contracts;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Reads two columns as places, whether they hold numbers or degrees, minutes and seconds, in any hemisphere.</summary>
/// <param name="key">Where the job describes the table.</param>
/// <param name="packing">The key <c>angles</c>, which says that plain numbers are packed too.</param>
/// <param name="hemisphere">The key of that name.</param>
internal sealed class CoordinateColumns(JobInputs inputs, string key, Table table, string? packing, string? hemisphere)
{
    /// <summary>Whether some cell is written as an angle and not as a number.</summary>
    public bool HaveAngles(int x, int y) => Rows.Any(row => Written(row, x) is not null || Written(row, y) is not null);

    public Site[] Numbers(int x, int y) => [.. Rows.Select(row => new Site(table.Number(row, x), table.Number(row, y)))];

    public Site[] Degrees(int x, int y)
    {
        Angle?[] east = Angles(x);
        Angle?[] north = Angles(y);

        // A longitude may have one digit more.
        int packed = Packing(Math.Max(Digits(east) - 1, Digits(north)));
        return [.. Rows.Select(row => new Site(Value(east[row], row, x, Axis.X, packed), Value(north[row], row, y, Axis.Y, packed)))];
    }

    /// <summary>Gives degrees the minutes and seconds beside them, and the signs that their headers or columns of letters name.</summary>
    public Site[] InHemispheres(Site[] sites, int x, int y)
    {
        int lastX = x;
        int lastY = y;
        if (SplitAngle.At(table, x) is { } east && SplitAngle.At(table, y) is { } north)
        {
            sites = [.. sites.Select((site, row) => new Site(east.Add(site.X, row), north.Add(site.Y, row)))];
            lastX = east.Last;
            lastY = north.Last;
        }
        else
        {
            RefuseSeparateMinutes(sites, x, y);
        }

        // One column of letters beside a coordinate may be an aspect or a wind, unless its name says otherwise. Two are no accident.
        (int X, int Y)[] beside = [(lastX + 1, lastY + 1), (x - 1, y - 1)];
        int found = Array.FindIndex(beside, pair => HoldsSides(pair.X, Axis.X) && HoldsSides(pair.Y, Axis.Y));
        int? eastOrWest = found >= 0 ? beside[found].X : NamedSides(Axis.X);
        int? northOrSouth = found >= 0 ? beside[found].Y : NamedSides(Axis.Y);
        double[] longitudes = Signed(Array.ConvertAll(sites, site => site.X), x, Axis.X, eastOrWest, y);
        double[] latitudes = Signed(Array.ConvertAll(sites, site => site.Y), y, Axis.Y, northOrSouth, x);
        return [.. longitudes.Zip(latitudes, (longitude, latitude) => new Site(longitude, latitude))];
    }

    /// <summary>The latitudes of a table whose coordinates do not give them; null if no column does.</summary>
    public double[]? Latitudes()
    {
        if ((table.Guess(ColumnNames.Latitude) ?? NamedAngle(Axis.Y)) is not int column)
        {
            return null;
        }

        Angle?[] angles = Angles(column);
        int packed = Packing(Digits(angles));
        double[] values = [.. Rows.Select(row => Value(angles[row], row, column, Axis.Y, packed))];
        SplitAngle? split = SplitAngle.At(table, column);
        values = split is null ? values : [.. values.Select(split.Add)];
        int next = (split?.Last ?? column) + 1;
        int? sides = HoldsSides(next, Axis.Y) ? next : NamedSides(Axis.Y);
        return Signed(values, column, Axis.Y, sides, NamedAngle(Axis.X));
    }

    private IEnumerable<int> Rows => Enumerable.Range(0, table.RowCount);

    private static int Digits(Angle?[] angles) => angles.Max(angle => angle is { Parts.Length: 1 } ? angle.Digits : 0);

    private int? NamedAngle(Axis axis) =>
        table
            .Headings.Index()
            .Where(column => CoordinateName.Of(column.Item) is { Naming: Naming.Angles, IsFamiliar: true } name && name.Axis == axis)
            .Select(column => (int?)column.Index)
            .FirstOrDefault();

    /// <summary>How many pairs of digits are minutes and seconds: 431825N has both, and 4318N only minutes.</summary>
    private int Packing(int digits) =>
        (packing, digits) switch
        {
            ("ddmmss", _) => 2,
            ("ddmm", _) => 1,
            (_, <= 2) => 0,
            (_, <= 4) => 1,
            _ => 2,
        };

    private Angle?[] Angles(int column) =>
        [
            .. Rows.Select(row =>
                packing is not null && table.TryNumber(row, column) is double number && double.IsFinite(number)
                    ? new Angle(number < 0, '\0', [Math.Abs(number)], 0)
                    : Written(row, column)
            ),
        ];

    private Angle? Written(int row, int column) => table.TryNumber(row, column) is null ? Angle.Parse(table.Text(row, column)) : null;

    private double Value(Angle? angle, int row, int column, Axis axis, int packed)
    {
        if (angle is null)
        {
            return table.Number(row, column);
        }

        return (axis == Axis.X ? "\0EW" : "\0NS").Contains(angle.Hemisphere)
            ? angle.Degrees(packed) ?? throw Fault(row, column, "has more than 60 minutes or seconds. Correct it.")
            : throw Fault(row, column, "is on the other axis. x is the longitude, and y the latitude; swap them.");
    }

    /// <param name="sides">The column of each row's hemisphere, if there is one.</param>
    /// <param name="partner">The column of the other axis.</param>
    private double[] Signed(double[] values, int column, Axis axis, int? sides, int? partner)
    {
        if (sides is int letters)
        {
            return [.. values.Select((value, row) => BySide(value, row, letters, axis))];
        }

        return Hemisphere.IsReversed(table, column, axis, partner) ? Reverse(values, column, axis == Axis.X ? "west" : "south") : values;
    }

    private int? NamedSides(Axis axis) =>
        Enumerable
            .Range(0, table.Headers.Count)
            .Where(column => Hemisphere.NamesSides(table.Headers[column], axis) && HoldsSides(column, axis))
            .Cast<int?>()
            .FirstOrDefault();

    /// <summary>Under a header such as "Lat (S)", 33 and −33 are both south, unless the column has both signs.</summary>
    private double[] Reverse(double[] values, int column, string side)
    {
        // A cell that names its own hemisphere has its sign already.
        bool[] plain = [.. Rows.Select(row => Written(row, column) is null or { Hemisphere: '\0' })];
        int[] positive = [.. Rows.Where(row => plain[row] && values[row] > 0)];
        int[] negative = [.. Rows.Where(row => plain[row] && values[row] < 0)];
        string remedy =
            key == "window"
                ? "Give every value its sign, and take the hemisphere out of the header."
                : $"Set '{key}.hemisphere' to header if the positive values are {side}, or to signs if the negative ones are.";
        if (hemisphere is null && positive.Length > 0 && negative.Length > 0)
        {
            if (positive.Length >= negative.Length)
            {
                throw Fault(negative[0], column, $"is negative, but most values are positive, and the header says {side}. {remedy}");
            }

            inputs.Warn(
                $"{table.Name}: the header '{table.Headers[column]}' says {side}, but the column has both signs. The negative values were "
                    + $"taken as {side}, and so {JobInputs.RowList(positive)} as not. {remedy}"
            );
        }

        bool reverses = hemisphere is null ? negative.Length == 0 : hemisphere == "header";

        // Subtraction keeps a zero from becoming −0.
        return reverses ? [.. values.Select((value, row) => plain[row] ? 0 - value : value)] : values;
    }

    private bool HoldsSides(int column, Axis axis) =>
        column >= 0
        && column < table.Headers.Count
        && Rows.All(row => table.Text(row, column) is not { } side || Hemisphere.IsSide(side.ToLowerInvariant(), axis))
        && Rows.Any(row => table.Text(row, column) is not null);

    private double BySide(double value, int row, int column, Axis axis) =>
        table.Text(row, column) is { } side && Hemisphere.IsWestOrSouth(side.ToLowerInvariant(), axis) ? 0 - Math.Abs(value) : value;

    /// <summary>Whole degrees whose minutes lie in the next column would put every place up to 100 km off.</summary>
    private void RefuseSeparateMinutes(Site[] sites, int x, int y)
    {
        static bool NamesMinutes(string header) =>
            header.Length == 0
            || header.AsSpan().ContainsAny("'′")
            || CoordinateName
                .Words(header)
                .Any(word => word is "m" or "min" or "minutes" or "minutos" or "latmin" or "lonmin" or "longmin");
        bool HoldsMinutes(int column) =>
            column < table.Headers.Count
            && NamesMinutes(table.Headings[column].Caption)
            && Rows.All(row => table.TryNumber(row, column) is double.NaN or (>= 0 and <= 60));

        bool areWhole = sites.All(site => !site.IsFinite || (double.IsInteger(site.X) && double.IsInteger(site.Y)));
        if (Math.Abs(x - y) > 1 && areWhole && HoldsMinutes(x + 1) && HoldsMinutes(y + 1))
        {
            throw inputs.Error(
                key,
                $"'{table.Headers[x]}' and '{table.Headers[y]}' of {table.Name} hold whole degrees, perhaps with minutes in other columns. "
                    + "If so, name those lon_min and lat_min; if not, move them away from the coordinates."
            );
        }
    }

    private InputException Fault(int row, int column, string message) =>
        new($"{table.Locate(row)}: '{table.Excerpt(row, column)}' in column '{table.Headers[column]}' {message}");
}
