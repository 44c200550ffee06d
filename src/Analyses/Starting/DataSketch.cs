using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Starting;

/// <summary>What a first job needs to know about a table. The defaults describe one that the user has yet to name.</summary>
internal sealed record DataSketch
{
    private static readonly string[] Labels =
    [
        .. ColumnNames.Identifiers,
        "",
        "point",
        "n",
        "no",
        "number",
        "year",
        "ano",
        "month",
        "mes",
        "date",
        "fecha",
    ];

    private static readonly string[] TimeNames = ["date", "fecha", "datetime", "time", "year", "ano"];

    public string X { get; init; } = "x";

    public string Y { get; init; } = "y";

    /// <summary>Null when the table does not say.</summary>
    public string? System { get; init; }

    /// <summary>The longer side of the box around the places, in the working system.</summary>
    public double Extent { get; init; } = 100_000;

    /// <summary>Places in a unit of that box's area.</summary>
    public double Density { get; init; } = 1e-4;

    public bool HasDuplicates { get; init; }

    /// <summary>The column that tells apart the rows of each site, if most rows repeat a site.</summary>
    public string? Time { get; init; }

    /// <summary>The numeric columns that are neither coordinates nor labels, the likeliest response first.</summary>
    public string[] Measurements { get; init; } = ["value"];

    /// <summary>Whether the first of them is positive, with a long upper tail.</summary>
    public bool IsSkewed { get; init; }

    /// <summary>Round values that cut the first of them into classes of about equal size.</summary>
    public double[] Breaks { get; init; } = [10, 20];

    /// <summary>The window that suits the places: land, hull, or null if they are too few.</summary>
    public string? Window { get; init; }

    /// <summary>Whether the working system is known to count in metres.</summary>
    public bool IsInMetres { get; init; }

    /// <summary>A column of a few classes.</summary>
    public string? Mark { get; init; }

    public string? Altitude { get; init; }

    public double[] LikelyCodes { get; init; } = [];

    /// <summary>Whether some measurement is surely below its limit of detection. ND alone may mean "no data".</summary>
    public bool HasValuesBelowDetection { get; init; }

    public bool HasValuesAboveDetection { get; init; }

    /// <summary>Null unless the likeliest response of a Bayesian model is presence, a count or censored.</summary>
    public ResponseSketch? Response { get; init; }

    /// <param name="response">The column or index that the user wants first, if any.</param>
    public static DataSketch Of(JobInputs inputs, DataJobSpec job, string? response)
    {
        var workspace = new Workspace(inputs, job);
        (PlaceTable places, Table table) = (workspace.Data, workspace.Data.Table);
        (string Name, double[] Values)[] numeric =
        [
            .. table
                .Headers.Index()
                .Where(column => column.Item != places.X && column.Item != places.Y && table.Headers.Count(column.Item.Equals) == 1)
                .Select(column => (Name: column.Item, Values: Numbers(table, column.Index, workspace.Rows)))
                .Where(column => column.Values.Distinct().Skip(1).Any()),
        ];
        double[] codes = [.. numeric.Select(column => Numerals.LikelyCode(column.Values)).OfType<double>().Distinct()];
        string? altitude = table.Guess(ColumnNames.Altitude) is int c ? table.Headers[c] : null;
        string[] coordinates = [.. ColumnNames.Coordinates, "xattribute", "yattribute"];
        string[] placing =
        [
            .. new[] { places.X, places.Y }
                .Select(name => SplitAngle.At(table, table.Find(name)!.Value))
                .OfType<SplitAngle>()
                .SelectMany(split => table.Headers.Take((split.Column + 1)..(split.Last + 1))),
            .. job.Data.Join is { } join ? [table.Headers[table.Find(join.By)!.Value]] : Array.Empty<string>(),
        ];
        bool IsLabel((string Name, double[] Values) column) =>
            Labels.Concat(coordinates).Contains(ColumnNames.Plain(column.Name))
            || placing.Contains(column.Name)
            || CoordinateName.Of(new(column.Name)) is { IsFamiliar: true } and not { Naming: Naming.Initials, Qualifier: "" }
            || column.Values.Zip(column.Values.Skip(1)).All(pair => pair.Second == pair.First + 1);
        (string Name, double[] Values)[] measured =
        [
            .. places.Computes("io") && places.Monthly.HasRain
                ? [("io", [.. places.Monthly.Index("io", workspace.Rows).Where(double.IsFinite)])]
                : Array.Empty<(string, double[])>(),
            .. numeric
                .Where(column => !IsLabel(column) && !column.Name.Contains('`'))
                .OrderBy(column => column.Name == altitude)
                .ThenBy(column => column.Values.Distinct().Take(10).Count() < 10),
        ];
        if (response is not null)
        {
            double[] own = places.Computes(response)
                ? [.. places.Monthly.Index(response, workspace.Rows).Where(double.IsFinite)]
                : Numbers(table, places.Column(response, "--response"), workspace.Rows);
            measured = [(response, own), .. measured.Where(column => column.Name != response)];
        }

        double[] first = measured is [var (_, values), ..] ? [.. values.Where(value => !codes.Contains(value)).Order()] : [];
        Site[] sites = [.. workspace.Rows.Select(row => places.Sites[row]).Where(site => site.IsFinite)];
        bool Has(Censoring kind) =>
            table
                .Headers.Index()
                .Where(column => measured.Any(one => one.Name == column.Item))
                .Any(column =>
                    table.Censored(column.Index).Any(cell => cell.Value.Kind == kind && table.TryNumber(cell.Key, column.Index) is null)
                );
        return new()
        {
            X = places.X,
            Y = places.Y,
            System = places.System.IsPlanar ? null : places.System.Name,
            Extent = Math.Max(workspace.Bounds.X.Width, workspace.Bounds.Y.Width),
            Density = workspace.Bounds.Area > 0 ? sites.Length / workspace.Bounds.Area : 1,
            HasDuplicates = sites.Distinct().Count() < sites.Length,
            Time = TimeOfSeries(workspace),
            Measurements = [.. measured.Select(column => column.Name)],
            IsSkewed =
                first is [> 0, ..]
                && first[^1] - first[first.Length / 2] > 2 * (first[first.Length / 2] - first[0])
                && first[^1] > 3 * first[0],
            Breaks = RoundTertiles(first),
            Window = WindowFor([.. sites.Select(places.System.To(workspace.System)).Where(site => site.IsFinite)], workspace.System),
            IsInMetres = workspace.System.Definition?.Unit == 1,
            Mark = table
                .Headers.Where(
                    (name, column) => workspace.Rows.Select(row => table.Text(row, column)).Distinct().Take(9).Count() is > 1 and < 9
                )
                .FirstOrDefault(),
            Altitude = altitude,
            LikelyCodes = codes,
            HasValuesBelowDetection = Has(Censoring.Below),
            HasValuesAboveDetection = Has(Censoring.Above),
            Response = ResponseSketch.Of(table, workspace.Rows, [.. measured.Select(column => column.Name)], response),
        };
    }

    /// <param name="values">Rising.</param>
    public static double[] RoundTertiles(double[] values)
    {
        double spread = values.Length == 0 ? 0 : values[3 * values.Length / 4] - values[values.Length / 4];
        if (spread == 0)
        {
            return [];
        }

        double step = Display.RoundDown(spread / 4);
        double Round(int third) => double.Parse($"{step * Math.Round(values[third * values.Length / 3] / step):G12}", null);
        return [.. new[] { Round(1), Round(2) }.Distinct().Where(bound => bound > values[0] && bound <= values[^1])];
    }

    private static string? TimeOfSeries(Workspace workspace)
    {
        (PlaceTable places, int[] rows) = (workspace.Data, workspace.Rows);
        bool TellsApart(int column) => rows.DistinctBy(row => (places.Sites[row], places.Table.Text(row, column))).Count() == rows.Length;
        bool repeats = 2 * rows.DistinctBy(row => places.Sites[row]).Count() <= rows.Length;
        return repeats && places.Table.Guess(TimeNames) is int found && TellsApart(found) ? places.Table.Headers[found] : null;
    }

    /// <summary>The land if the sites are on it, there is sea among them, and the coast is fine enough for their region.</summary>
    private static string? WindowFor(Site[] sites, CoordinateSystem system)
    {
        Box box = Box.Around(sites);
        if (sites.Length < 3 || !(box.Diagonal > 0))
        {
            return null;
        }

        bool hasCoast = system.IsConvertible && box.Diagonal * system.Definition!.Unit >= Cartography.LeastDiagonal;
        return
            hasCoast && DataWindows.Land(sites, system) is { } land && DataWindows.ShareOn(land, sites) >= 0.75 && land.Holds(box) != true
            ? "land"
            : "hull";
    }

    /// <summary>
    /// Those that are not missing, with each censored cell at its limit and a trace at 0. There are none if the column holds text,
    /// codes with leading zeros, or numbers that can be read two ways.
    /// </summary>
    private static double[] Numbers(Table table, int column, int[] rows)
    {
        double? Value(int row) =>
            table.IsNumeric(column) && table.Censored(column).TryGetValue(row, out CensoredValue cell)
                ? cell.Kind == Censoring.Trace
                    ? 0
                    : cell.Limit
                : table.TryNumber(row, column);
        try
        {
            return rows.Any(row => Value(row) is null || table.Text(row, column) is ['0', >= '0' and <= '9', ..])
                ? []
                : [.. rows.Select(row => Value(row)!.Value).Where(double.IsFinite)];
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }
}
