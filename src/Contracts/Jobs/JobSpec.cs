using System.ComponentModel.DataAnnotations;
using System.Reflection;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>The keys that every job kind has. A property's key is its name in snake case.</summary>
internal abstract record JobSpec
{
    /// <summary>The specifications that carry a <see cref="JobKindAttribute"/>, in the order of their names.</summary>
    public static IReadOnlyDictionary<string, Type> Kinds { get; } =
        new SortedDictionary<string, Type>(
            typeof(JobSpec)
                .Assembly.GetTypes()
                .Where(type => type.IsSubclassOf(typeof(JobSpec)) && !type.IsAbstract)
                .ToDictionary(type => type.GetCustomAttribute<JobKindAttribute>()!.Name),
            StringComparer.Ordinal
        );

    /// <summary>What the job does.</summary>
    public required string Kind { get; init; }

    /// <summary>The report's heading.</summary>
    public string? Title { get; init; }

    /// <summary>Of all random numbers.</summary>
    [ModelKey]
    public long Seed { get; init; } = 1;

    /// <summary>The working system, in which distances are measured: "EPSG:n" or WKT. By default the data's, or a local one.</summary>
    public string? Crs { get; init; }

    public WindowSpec? Window { get; init; }

    public FiguresSpec? Figures { get; init; }

    /// <summary>Further forms of the results: any of geopackage, boundaries (of classes, as polygons), parquet and netcdf.</summary>
    [AllowedValues(ExportForm.GeoPackage, ExportForm.Boundaries, ExportForm.Parquet, ExportForm.NetCdf)]
    public string[]? Export { get; init; }
}

/// <summary>A job kind that analyses a table.</summary>
internal abstract record DataJobSpec : JobSpec
{
    public required DataSpec Data { get; init; }
}

/// <summary>The keys that say how a table of places is read.</summary>
internal abstract record TableSpec
{
    /// <summary>The column of eastings or longitudes. It is guessed from the usual names.</summary>
    public string? X { get; init; }

    /// <summary>The column of northings or latitudes. It is guessed from the usual names.</summary>
    public string? Y { get; init; }

    /// <summary>The column of points in WKT. It is found if no columns are named like coordinates.</summary>
    public string? Geometry { get; init; }

    /// <summary>The column of times: numbers, or dates, which count in days.</summary>
    public string? Time { get; init; }

    /// <summary>The system of the coordinates: "EPSG:n", WKT, or none for plain planar numbers.</summary>
    public string? Crs { get; init; }

    /// <summary>The column of the rows' codes, which results repeat. It is guessed from the usual names.</summary>
    public string? Id { get; init; }

    /// <summary>The column of the rows' names, which results and warnings repeat. It is guessed from the usual names.</summary>
    public string? Name { get; init; }

    /// <summary>Further codes for a missing value, such as -9999.</summary>
    public string[]? Missing { get; init; }

    /// <summary>The sheet of a workbook. By default, the first that holds a table.</summary>
    public string? Sheet { get; init; }

    /// <summary>The layer of a GeoPackage, folder of KML or member of an archive, if there are several of points.</summary>
    public string? Layer { get; init; }

    /// <summary>The line that names the columns.</summary>
    [Range(1, 1_000_000)]
    public int? Header { get; init; }

    /// <summary>What separates the values of a text file. It is found from the file.</summary>
    [AllowedValues("comma", "semicolon", "tab", "bar", "space")]
    public string? Separator { get; init; }

    /// <summary>The decimal mark, where a number such as 1,234 leaves it in doubt.</summary>
    [AllowedValues("point", "comma")]
    public string? Decimal { get; init; }

    /// <summary>The encoding of text that is neither Unicode nor Windows-1252, such as windows-1250.</summary>
    public string? Encoding { get; init; }

    /// <summary>How plain numbers pack degrees, minutes and seconds.</summary>
    [AllowedValues("ddmmss", "ddmm")]
    public string? Angles { get; init; }

    /// <summary>Under a header such as "Longitude W": whether the header holds, and negative values are east, or the signs do.</summary>
    [AllowedValues("header", "signs")]
    public string? Hemisphere { get; init; }

    /// <summary>The columns in which an empty cell has the value above it, as merged cells that were saved as text do.</summary>
    public string[]? FillDown { get; init; }

    /// <summary>What stands in for a value below the limit of detection, such as &lt;0.1 or ND: half, limit, zero or a number.</summary>
    public StandInSpec? BelowDetection { get; init; }

    /// <summary>What stands in for a value above the range of the method, such as &gt;100: limit or a number.</summary>
    public StandInSpec? AboveDetection { get; init; }
}

/// <summary>The value that stands in for a censored one.</summary>
internal sealed record StandInSpec
{
    /// <summary>For every column: half (of the limit), limit, zero or a number.</summary>
    [Shorthand]
    public string? Value { get; init; }

    /// <summary>For each column that differs, its own.</summary>
    public Dictionary<string, string>? Columns { get; init; }
}

/// <summary>The values whose rows are kept: one, a list, or a range that holds its ends.</summary>
internal sealed record WhereSpec
{
    /// <summary>Text matches in any case, and numbers by value.</summary>
    [Shorthand(OrSingle = true)]
    public string[]? Values { get; init; }

    /// <summary>The least number, or the first date.</summary>
    public string? Min { get; init; }

    /// <summary>The greatest number, or the last date.</summary>
    public string? Max { get; init; }
}

/// <summary>The observations.</summary>
internal sealed record DataSpec : TableSpec
{
    /// <summary>Their file, relative to the job file.</summary>
    [Shorthand]
    public required InputPath File { get; init; }

    public JoinSpec? Join { get; init; }

    /// <summary>For each column, or year(column) or month(column) of dates, the values whose rows are kept.</summary>
    public Dictionary<string, WhereSpec>? Where { get; init; }

    /// <summary>The order of day, month and year, where dates such as 01/02/2020 leave it in doubt.</summary>
    [AllowedValues("dmy", "mdy", "ymd")]
    public string? DateOrder { get; init; }

    /// <summary>Whether to accept a window that leaves most of the events out.</summary>
    public bool? DropOutside { get; init; }

    /// <summary>What to do with rows at one site.</summary>
    [AllowedValues("error", "average", "first", "keep")]
    public string? Duplicates { get; init; }

    /// <summary>In degrees, for the bioclimatic indices of a table whose coordinates do not give it.</summary>
    public double? Latitude { get; init; }
}

/// <summary>The region of study: a file of polygons, land, hull, or [xmin, xmax, ymin, ymax].</summary>
internal sealed record WindowSpec
{
    /// <summary>The land around the data, or its convex hull.</summary>
    [Shorthand]
    [AllowedValues("land", "hull")]
    public string? Shape { get; init; }

    /// <summary>A file of polygons.</summary>
    [Shorthand]
    public InputPath? File { get; init; }

    /// <summary>The layer of a GeoPackage, folder of KML or member of an archive, if there are several of polygons.</summary>
    public string? Layer { get; init; }

    /// <summary>xmin, xmax, ymin, ymax.</summary>
    [Shorthand]
    public double[]? Box { get; init; }
}

/// <summary>Where to predict: at the rows of a file, on the cells of rasters, or on a new grid.</summary>
internal sealed record TargetsSpec : TableSpec
{
    /// <summary>A table of places, with their covariates.</summary>
    [Shorthand]
    public InputPath? File { get; init; }

    /// <summary>For each term that the table has under another name, that name.</summary>
    public Dictionary<string, string>? Columns { get; init; }

    /// <summary>For each covariate, its raster. Without 'cell', the first gives the map its grid.</summary>
    public Dictionary<string, CovariateSpec>? Rasters { get; init; }

    /// <summary>The side of a grid's cells, in working units.</summary>
    [Positive]
    public double? Cell { get; init; }

    /// <summary>With 'data.time', the times at which every target is wanted.</summary>
    public string[]? Times { get; init; }
}

/// <summary>Classes whose probabilities are mapped: a preset's name, or breaks.</summary>
internal sealed record ClassesSpec
{
    /// <summary>Such as ombrotype, thermotype or continentality.</summary>
    [Shorthand]
    public string? Preset { get; init; }

    /// <summary>Rising bounds on the data's scale. A class holds its lower bound.</summary>
    [Shorthand]
    public double[]? Breaks { get; init; }

    /// <summary>One more than there are breaks.</summary>
    public string[]? Names { get; init; }
}

/// <summary>How predictions are checked: loo, none, folds, blocks or a held-out file.</summary>
internal sealed record ValidationSpec
{
    /// <summary>Leave out each row; leave out whole stations, in turn or in 'folds'; or no validation.</summary>
    [Shorthand]
    [AllowedValues("loo", "none", "stations")]
    public string? Method { get; init; }

    /// <summary>The number of folds.</summary>
    [Range(2, 100)]
    public int? Folds { get; init; }

    /// <summary>The side of square blocks that are held out whole, in working units.</summary>
    [Positive]
    public double? Blocks { get; init; }

    /// <summary>With 'data.time', the number of last times that are forecast from the earlier ones.</summary>
    [Range(1, 100_000)]
    public int? Last { get; init; }

    /// <summary>A table of held-out observations.</summary>
    public InputPath? File { get; init; }

    /// <summary>That file's layer, KML folder or archive member, if it has several.</summary>
    public string? Layer { get; init; }

    /// <summary>Whether the model is fitted again without each fold, or with 'method: loo' without each row.</summary>
    public bool? Refit { get; init; }
}
