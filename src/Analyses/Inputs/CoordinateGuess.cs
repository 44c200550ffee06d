using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Finds the coordinate columns as a pair, since one name alone misleads: Y beside Easting and Northing is yttrium.</summary>
/// <param name="key">Where the job describes the table.</param>
/// <param name="wantsDegrees">What the job's own keys imply; null if they imply nothing.</param>
internal sealed class CoordinateGuess(JobInputs inputs, string key, Table table, bool? wantsDegrees)
{
    private const int MostCandidates = 20;
    private const int SampleRows = 120;

    /// <summary>The numbers of a national grid are above this, and those of a concentration seldom are.</summary>
    private const double LeastGridNumber = 10_000;

    private readonly CoordinateName?[] _names = NamesOf(table);

    /// <summary>Rows spread evenly over the table.</summary>
    private readonly int[] _sample =
    [
        .. Enumerable.Range(0, SampleRows).Select(i => (int)((long)i * table.RowCount / SampleRows)).Distinct(),
    ];

    /// <summary>How well two names go together, the best first.</summary>
    private enum Fit
    {
        /// <summary>Such as UTM_X and UTM_Y.</summary>
        Alike,

        /// <summary>Such as Longitude and lat_dd.</summary>
        Akin,

        /// <summary>Such as start_lon and start_lat.</summary>
        UnfamiliarWords,

        /// <summary>Such as Easting and Y.</summary>
        Mixed,

        /// <summary>Such as plot_x and plot_y, or wind_x and wind_y.</summary>
        UnfamiliarLetters,
    }

    /// <summary>Completes what the job gives.</summary>
    public (int X, int Y) Columns(int? x, int? y)
    {
        if (x is int givenX && y is int givenY)
        {
            return (givenX, givenY);
        }

        List<Pair> pairs =
        [
            .. from east in x is int one ? [one] : Named(Axis.X)
            from north in y is int one ? [one] : Named(Axis.Y)
            let fit = FitOf(east, north)
            where fit is not null
            select new Pair(east, north, fit.Value),
        ];
        if (pairs.Count == 0)
        {
            return x is null && y is null
                ? throw Unnamed(Familiar(Axis.X) is null ? "x" : "y")
                : (x ?? Familiar(Axis.X) ?? throw Unnamed("x"), y ?? Familiar(Axis.Y) ?? throw Unnamed("y"));
        }

        Pair best = pairs.Count == 1 ? pairs[0] : Choose(pairs);
        if (best.Fit > Fit.Akin && x is null && y is null)
        {
            inputs.Warn($"{table.Name}: the columns {Show(best)} were taken for the coordinates. If they are not, {Remedy}");
        }

        return (best.X, best.Y);
    }

    private string Remedy => $"name the right ones as '{key}.x' and '{key}.y'.";

    /// <summary>Of lat_d, lat_m and lat_s, only the first names a coordinate.</summary>
    private static CoordinateName?[] NamesOf(Table table)
    {
        CoordinateName?[] names = [.. table.Headings.Select(CoordinateName.Of)];
        for (int column = 0; column < names.Length; column++)
        {
            if (names[column] is { Naming: Naming.Angles } name && SplitAngle.At(table, column) is { } split)
            {
                names[column] = name with { IsFamiliar = name.IsFamiliar || name.Qualifier is "d" or "g" or "grad" };
                Array.Clear(names, column + 1, split.Last - column);
            }
        }

        return names;
    }

    private IEnumerable<int> Named(Axis axis) =>
        Enumerable.Range(0, _names.Length).Where(c => _names[c]?.Axis == axis).OrderBy(c => !_names[c]!.IsFamiliar).Take(MostCandidates);

    /// <summary>The best column for one axis alone, when the other has a name that says nothing.</summary>
    private int? Familiar(Axis axis) =>
        Named(axis)
            .Where(column => _names[column] is { IsFamiliar: true } and not { Naming: Naming.Initials, Qualifier: "" })
            .OrderBy(column => wantsDegrees == true && _names[column]!.Naming != Naming.Angles)
            .ThenBy(Preference)
            .Cast<int?>()
            .FirstOrDefault();

    private InputException Unnamed(string axis) =>
        inputs.Error(
            $"{key}.{axis}",
            $"{table.Name} has no column that looks like {axis}. Name it with '{axis}:'. "
                + $"Its columns are: {Spelling.List(table.Headers, 20)}."
        );

    /// <summary>Null if they are no pair.</summary>
    private Fit? FitOf(int x, int y)
    {
        if (_names[x] is not { Axis: Axis.X } east || _names[y] is not { Axis: Axis.Y } north)
        {
            return null;
        }

        bool sameNaming = east.Naming == north.Naming;
        bool sameQualifier = east.Qualifier == north.Qualifier;
        if (!east.IsFamiliar || !north.IsFamiliar)
        {
            Fit unfamiliar = east.Naming == Naming.Letters ? Fit.UnfamiliarLetters : Fit.UnfamiliarWords;
            return sameNaming && sameQualifier && east.Naming != Naming.Initials ? unfamiliar : null;
        }

        if ((IsBare(x, Naming.Initials) && !HoldsGridNumbers(x)) || (IsBare(y, Naming.Initials) && !HoldsGridNumbers(y)))
        {
            return null;
        }

        if (sameNaming && sameQualifier)
        {
            return Fit.Alike;
        }

        return sameNaming && !IsBare(x, Naming.Letters) && !IsBare(y, Naming.Letters) ? Fit.Akin : Fit.Mixed;
    }

    private bool IsBare(int column, Naming naming) => _names[column] is { Qualifier: "" or "m" } name && name.Naming == naming;

    private bool HoldsGridNumbers(int column) => 2 * _sample.Count(row => Math.Abs(Value(row, column)) >= LeastGridNumber) > _sample.Length;

    private Pair Choose(List<Pair> pairs)
    {
        // Narrows the pairs to those that meet a condition, if a good one does.
        void Prefer(Predicate<Pair> condition) =>
            pairs = pairs.Exists(pair => pair.Fit <= Fit.Akin && condition(pair)) ? pairs.FindAll(condition) : pairs;

        Prefer(CouldBePlaces);
        Prefer(pair => wantsDegrees is null || IsInDegrees(pair) == wantsDegrees);

        // Of X, x and y, the pair is the one in a single case.
        pairs = pairs.FindAll(pair =>
            IsInOneCase(pair) || !pairs.Exists(other => other.Fit == pair.Fit && other.Shares(pair) && IsInOneCase(other))
        );
        pairs = [.. pairs.OrderBy(pair => pair.Fit).ThenBy(pair => Preference(pair.X)).ThenBy(pair => Preference(pair.Y))];

        Pair best = pairs[0];
        if (NumbersRows(best.X) && pairs.Find(pair => pair.X != best.X && pair.Fit != Fit.Mixed) is { } other && !Agree(best, other))
        {
            if (other.Fit == Fit.UnfamiliarLetters)
            {
                throw Rivals(best, other);
            }

            pairs.RemoveAll(pair => pair.X == best.X);
            best = pairs[0];
        }

        // X and Y are such weak names that any good pair rivals them.
        bool isWeak = IsBare(best.X, Naming.Letters) && IsBare(best.Y, Naming.Letters);
        Fit rivalling = isWeak && best.Fit == Fit.Alike ? Fit.Akin : best.Fit;
        foreach (Pair rival in pairs.Skip(1).Where(pair => pair.Fit <= rivalling && !Agree(best, pair)))
        {
            if (isWeak || IsUsual(rival) || !IsUsual(best))
            {
                throw Rivals(best, rival);
            }

            inputs.Warn(
                $"{table.Name}: the columns {Show(best)} were taken for the coordinates, "
                    + $"but {Show(rival)} give other places. If those are right, {Remedy}"
            );
        }

        return best;
    }

    private InputException Rivals(Pair first, Pair second) =>
        inputs.Error(
            key,
            $"{table.Name} has two pairs of columns that could be the coordinates, {Show(first)} or {Show(second)}, "
                + $"and they give different places. Name the right ones as '{key}.x' and '{key}.y'."
        );

    /// <summary>Among pairs that agree: the usual names in their order, planar first; then degrees, whose system is known.</summary>
    private int Preference(int column)
    {
        int usual = Array.IndexOf(ColumnNames.Coordinates, ColumnNames.Plain(table.Headers[column]));
        return usual >= 0 ? usual : ColumnNames.Coordinates.Length + (_names[column]?.Naming == Naming.Angles ? 0 : 1);
    }

    private bool IsUsual(Pair pair) => Math.Max(Preference(pair.X), Preference(pair.Y)) < ColumnNames.Coordinates.Length;

    private bool IsInDegrees(Pair pair) => _names[pair.X]!.Naming == Naming.Angles && _names[pair.Y]!.Naming == Naming.Angles;

    private bool IsInOneCase(Pair pair) =>
        !IsBare(pair.X, Naming.Letters) || char.IsUpper(table.Headers[pair.X][0]) == char.IsUpper(table.Headers[pair.Y][0]);

    /// <summary>Tells whether a column X rises in small whole steps, as the row names that R writes do.</summary>
    private bool NumbersRows(int column)
    {
        double[] values = [.. _sample.Select(row => Value(row, column))];
        return table.Headers[column] == "X"
            && values.All(value => double.IsInteger(value) && value >= 0 && value <= 100.0 * table.RowCount)
            && values.Zip(values.Skip(1)).All(step => step.First < step.Second);
    }

    private bool CouldBePlaces(Pair pair)
    {
        Site[] sites = [.. Sites(pair).Where(site => site.IsFinite)];
        bool varies = sites.Distinct().Count() >= Math.Min(2, _sample.Length);
        bool inRange = 2 * sites.Count(site => Math.Abs(site.X) <= 360 && Math.Abs(site.Y) <= 90) > sites.Length;
        return varies && (inRange || !IsInDegrees(pair) || wantsDegrees is not null);
    }

    private bool Agree(Pair first, Pair second) => SiteAgreement.Holds(Sites(first), Sites(second));

    private Site[] Sites(Pair pair) => [.. Values(pair.X).Zip(Values(pair.Y), (x, y) => new Site(x, y))];

    private IEnumerable<double> Values(int column)
    {
        SplitAngle? split = _names[column]?.Naming == Naming.Angles ? SplitAngle.At(table, column) : null;
        return _sample.Select(row => split?.Add(Value(row, column), row) ?? Value(row, column));
    }

    /// <summary>NaN for anything that cannot be read. The faults of the pair that is chosen are refused when it is read in full.</summary>
    private double Value(int row, int column)
    {
        try
        {
            return table.TryNumber(row, column)
                ?? (Angle.Parse(table.Text(row, column)) is { } angle ? angle.Degrees(Math.Clamp((angle.Digits - 2) / 2, 0, 2)) : null)
                ?? double.NaN;
        }
        catch (InvalidDataException)
        {
            return Numerals.Parse(table.Text(row, column), '.') ?? Numerals.Parse(table.Text(row, column), ',') ?? double.NaN;
        }
    }

    private string Show(Pair pair) => $"'{table.Headers[pair.X]}' and '{table.Headers[pair.Y]}'";

    private sealed record Pair(int X, int Y, Fit Fit)
    {
        public bool Shares(Pair other) => X == other.X || Y == other.Y;
    }
}
