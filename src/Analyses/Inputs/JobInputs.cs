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
internal sealed class JobInputs(JobPackage package)
{
    public JobPackage Package => package;

    public JobDocument Document { get; } = new(package.Name, package.Text);

    public List<string> Warnings { get; } = [];

    public List<DroppedRow> Dropped { get; } = [];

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

    /// <summary>A file of the job, with the sidecars that came with it.</summary>
    public InputFile Open(InputPath path) =>
        new(
            path.Path,
            package.Files.GetValueOrDefault(path.Path)
                ?? throw new InputException($"{path} was not sent with {package.Name}. Add it to the job's files."),
            path.Sidecars.Where(package.Files.ContainsKey).ToDictionary(sidecar => sidecar, sidecar => package.Files[sidecar])
        );

    /// <param name="key">Where the job describes the table.</param>
    public Table ReadTable(string key, InputPath file, TableSpec spec) =>
        TableReader.Read(
            file.Path,
            Open(file).Bytes,
            new()
            {
                Key = key,
                Missing = spec.Missing ?? [],
                Part = spec.Sheet ?? spec.Layer,
                Separator = Sign(spec.Separator),
                DecimalMark = Sign(spec.Decimal),
                Encoding = spec.Encoding,
                Header = spec.Header,
                Warn = Warn,
            },
            ending => Open(file).WithEnding(ending)?.Bytes
        );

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
            Warnings.Add($"{file}: dropped {rows.Count} {(rows.Count == 1 ? "row" : "rows")} ({reason}): {RowList(rows)}.");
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
