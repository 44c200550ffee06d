using ActorGeo.Reports;
using MessagePack;

namespace ActorGeo.Analyses.Maps;

/// <summary>What a map holds. Each target has a row of numbers, of which each result file takes a run.</summary>
[MessagePackObject]
internal sealed class MapSchema
{
    [Key(0)]
    public int Width { get; set; }

    [Key(1)]
    public List<ResultLayout> Files { get; set; } = [];

    /// <summary>The columns that the report draws.</summary>
    [Key(2)]
    public List<int> Shown { get; set; } = [];

    [Key(3)]
    public List<Tally> Tallies { get; set; } = [];

    /// <summary>Null for a map that is not made from measurements.</summary>
    [Key(4)]
    public Extrapolation? Extrapolation { get; set; }

    /// <summary>Whether the classes on a grid are also outlined.</summary>
    [Key(5)]
    public bool OutlinesClasses { get; set; }

    /// <summary>The number of times. A row holds the same columns for each in turn, and those of the first keep their numbers.</summary>
    [Key(6)]
    public int Slices { get; set; } = 1;

    [IgnoreMember]
    public int SliceWidth => Width / Slices;

    /// <summary>Some columns of the first slice, in every slice.</summary>
    public int[] InEachSlice(int[] columns) =>
        [.. Enumerable.Range(0, Slices).SelectMany(slice => columns.Select(column => slice * SliceWidth + column))];

    /// <summary>Repeats the columns and the files' groups for each time.</summary>
    public void Repeat(string[] times)
    {
        Files = Files.ConvertAll(file => file.Through(times, Width));
        Slices = times.Length;
        Width *= Slices;
    }

    /// <summary>Gives each group of some files a unit, by its labels.</summary>
    public void SetUnits(string[] names, Func<string[], string> unitOf) =>
        Files = Files.ConvertAll(file => names.Contains(file.Name) ? file with { Units = [.. file.Groups.Select(unitOf)] } : file);

    /// <summary>Gives a file the columns that start at an offset, unless it has none.</summary>
    public void Write(ResultLayout layout, int offset)
    {
        Width = Math.Max(Width, offset + layout.Count);
        if (layout.Count > 0)
        {
            Files.Add(layout with { Offset = offset });
        }
    }

    public void Show(int first, int count = 1) => Shown.AddRange(Enumerable.Range(first, count));
}

/// <summary>A count of the targets whose value in a column is at least <paramref name="From"/>, and below <paramref name="To"/>.</summary>
[MessagePackObject]
internal sealed record Tally([property: Key(0)] int Column, [property: Key(1)] double From, [property: Key(2)] double To);

/// <summary>
/// A result with a value for each group and column at each target: in a table a row for each group, in a raster a band for each
/// value.
/// </summary>
/// <param name="Name">The file's name, without its ending.</param>
/// <param name="Keys">The headers of the columns that tell the groups apart.</param>
/// <param name="Groups">For each group, its text in those columns.</param>
[MessagePackObject]
internal sealed record ResultLayout(
    [property: Key(0)] string Name,
    [property: Key(1)] string[] Keys,
    [property: Key(2)] string[][] Groups,
    [property: Key(3)] string[] Columns
)
{
    /// <summary>When the first column holds the number of a class, from 1: for each group, the classes' names.</summary>
    [Key(4)]
    public string[][]? Classes { get; init; }

    /// <summary>A key whose texts are numbers, and so are written as numbers.</summary>
    [Key(5)]
    public int? NumericKey { get; init; }

    /// <summary>Where its values start in a target's row.</summary>
    [Key(6)]
    public int Offset { get; init; }

    /// <summary>With <see cref="Classes"/>, their colours.</summary>
    [Key(7)]
    public int[][]? Colours { get; init; }

    /// <summary>For each group, the unit of its values on the data's scale.</summary>
    [Key(8)]
    public string[]? Units { get; init; }

    /// <summary>The number of times, for each of which it has the same groups.</summary>
    [Key(9)]
    public int Slices { get; init; } = 1;

    /// <summary>From the values of one time to those of the next, in a target's row.</summary>
    [Key(10)]
    public int Stride { get; init; }

    [IgnoreMember]
    public int Count => Groups.Length * Columns.Length;

    [IgnoreMember]
    public string[] BandNames =>
        [.. Groups.SelectMany(group => Columns.Select(column => string.Join('_', Columns.Length > 1 ? [.. group, column] : group)))];

    /// <summary>Empty where a band has none, or it is not known.</summary>
    [IgnoreMember]
    public string[] BandUnits => [.. Groups.SelectMany((_, group) => Columns.Select(column => UnitOf(group, column)))];

    /// <summary>Where one of its values stands in a target's row.</summary>
    public int ColumnOf(int band) => Slices == 1 ? Offset + band : Offset + band / (Count / Slices) * Stride + band % (Count / Slices);

    public ResultLayout Through(string[] times, int stride)
    {
        T[]? Repeated<T>(T[]? own) => own is null ? null : [.. times.SelectMany(_ => own)];
        return this with
        {
            Keys = [.. Keys, "time"],
            Groups = [.. times.SelectMany(time => Groups.Select(string[] (group) => [.. group, time]))],
            Classes = Repeated(Classes),
            Colours = Repeated(Colours),
            Units = Repeated(Units),
            Slices = times.Length,
            Stride = stride,
        };
    }

    public int[] ColoursOf(int group) => Colours?[group] ?? Palette.Values.Steps(Classes![group].Length);

    /// <summary>The class that a value stands for, or null if it is a plain number.</summary>
    public string? ClassOf(int group, int column, double value) => column == 0 && value > 0 ? Classes?[group][(int)value - 1] : null;

    private string UnitOf(int group, string column) =>
        column switch
        {
            "probability" or "down" or "up" or "below" or "above" => "probability",
            "entropy" => "bits",
            "model_mean" or "model_sd" => "",
            _ => Units?[group] ?? "",
        };
}
