using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <param name="Row">From 1.</param>
internal sealed record DroppedRow(string File, int Row, string Reason);

/// <summary>A job's text and files, and what the user should hear about them.</summary>
internal sealed class JobInputs
{
    /// <summary>A raster is opened more than once, and should be unpacked only once.</summary>
    private readonly Dictionary<InputPath, InputFile> _rasters = [];

    public JobInputs(JobPackage package)
    {
        Package = package;
        Document = new(package.Name, package.Text);
        Files = new(package.Contents);
        string[] sidecars = [.. Document.Files.SelectMany(file => file.Path.Sidecars)];
        string[] unclaimed = [.. package.Hashes.Keys.Except(Document.Files.Select(file => file.Path.Path)).Except(sidecars)];
        if (unclaimed.Except(sidecars, StringComparer.OrdinalIgnoreCase).ToArray() is [_, ..] unread)
        {
            Warn(
                $"These files were sent with {package.Name}, but were not read: {Spelling.List(unread)}. "
                    + "Send a sidecar under its file's path as the job spells it, with its own ending."
            );
        }
    }

    /// <summary>The same files, for a variant of the job or a refit, with warnings and dropped rows of its own.</summary>
    public JobInputs(JobInputs job, JobDocument document)
    {
        Package = job.Package;
        Document = document;
        Files = job.Files;
        _rasters = job._rasters;
        NamesOf = job.NamesOf;
        IsVariant = document != job.Document;
    }

    public JobPackage Package { get; }

    public InputFiles Files { get; }

    public JobDocument Document { get; }

    public bool IsVariant { get; }

    public List<string> Warnings { get; } = [];

    public List<DroppedRow> Dropped { get; } = [];

    /// <summary>For each table of places that has been read, by its name.</summary>
    public Dictionary<string, RowNames> NamesOf { get; } = [];

    public InputException Error(string key, string message) => Document.Error(key, message);

    /// <summary>Adds a warning, unless it has been given.</summary>
    public void Warn(string warning)
    {
        if (!Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }

    /// <summary>Refuses the job at the key of the first rule that it fails.</summary>
    public void Refuse(params (string Key, bool Fails, string Message)[] rules)
    {
        if (Array.Find(rules, rule => rule.Fails) is { Fails: true } failed)
        {
            throw Error(failed.Key, failed.Message);
        }
    }

    /// <summary>Refuses a key that the job gives to no purpose.</summary>
    public void Forbid(string key, string reason) => Refuse((key, Document.Has(key), $"{reason} Remove it."));

    /// <summary>A raster of the job, with the sidecars that came with it. If it is in an archive, it is unpacked.</summary>
    public InputFile Open(InputPath path)
    {
        if (!_rasters.TryGetValue(path, out InputFile? raster))
        {
            raster = Open(path, Content.Raster, key: null, layer: null);
            _rasters[path] = raster;
        }

        return raster;
    }

    /// <inheritdoc cref="InputFiles.Open"/>
    public InputFile Open(InputPath path, Content content, string? key, string? layer) => Files.Open(path, content, key, layer);

    /// <summary>How to read a file of which the job says no more than its layer.</summary>
    public TableOptions Options(string key, InputFile file) =>
        new()
        {
            Key = key,
            Part = file.Layer,
            Warn = Warn,
        };

    /// <param name="key">Where the job describes the table.</param>
    public Table ReadTable(string key, InputPath file, TableSpec spec)
    {
        InputFile opened = Open(file, Content.Table, key, spec.Layer);
        return TableReader.Read(
            opened,
            Options(key, opened) with
            {
                Missing = spec.Missing ?? [],
                Part = spec.Sheet ?? opened.Layer,
                Separator = Sign(spec.Separator),
                DecimalMark = Sign(spec.Decimal),
                Encoding = spec.Encoding,
                Header = spec.Header,
            }
        );
    }

    /// <summary>Null when the key is not given.</summary>
    public CoordinateSystem? System(string key, string? text)
    {
        try
        {
            return text is null
                ? null
                : CoordinateSystem.Parse(text)
                    ?? throw Error(
                        key,
                        $"'{text}' is not known. Give \"EPSG:n\", or none for plain planar numbers. {CoordinateSystem.Known}"
                    );
        }
        catch (InvalidDataException fault)
        {
            throw Error(key, fault.Message);
        }
    }

    /// <param name="rows">From 0.</param>
    public void Drop(string file, IReadOnlyList<int> rows, string reason)
    {
        if (rows.Count > 0)
        {
            Dropped.AddRange(rows.Select(row => new DroppedRow(file, row + 1, reason)));
            Warnings.Add(
                $"{file}: dropped {rows.Count} {(rows.Count == 1 ? "row" : "rows")} ({reason}): "
                    + $"{NamesOf.GetValueOrDefault(file, RowNames.None).List(rows)}."
            );
        }
    }

    /// <summary>Rows from 0, as the user counts them.</summary>
    public static string RowList(IEnumerable<int> rows)
    {
        int[] numbers = [.. rows.Select(row => row + 1)];
        return (numbers.Length == 1 ? "row " : "rows ") + Spelling.List(numbers);
    }

    private static char? Sign(string? name) =>
        name switch
        {
            "point" => '.',
            "comma" => ',',
            "semicolon" => ';',
            "tab" => '\t',
            "bar" => '|',
            "space" => ' ',
            _ => null,
        };
}
