namespace ActorGeo.Tests.Support;

/// <summary>A temporary folder that starts with the Cyprus example's files.</summary>
internal sealed class Scratch : IDisposable
{
    public Scratch()
    {
        foreach (string file in Directory.GetFiles(Example))
        {
            File.Copy(file, this[Path.GetFileName(file)]);
        }
    }

    public static string Example => Path.Combine(AppContext.BaseDirectory, "examples", "cyprus");

    public string Root { get; } = Directory.CreateTempSubdirectory("actorgeo-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    /// <summary>Adds a folder for each example, and returns their names.</summary>
    public string[] CopyExamples()
    {
        string[] examples = [.. Directory.GetDirectories(Checkout.At("examples")).Select(Path.GetFileName).Order()];
        foreach (string example in examples)
        {
            Directory.CreateDirectory(this[example]);
            foreach (string file in Directory.GetFiles(Checkout.At($"examples/{example}")))
            {
                File.Copy(file, this[$"{example}/{Path.GetFileName(file)}"]);
            }
        }

        return examples;
    }

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    /// <summary>Rewrites the cells of a comma-separated file. The header is row 0.</summary>
    public void Edit(string name, Func<int, string[], string[]> change) =>
        File.WriteAllLines(
            this[name],
            File.ReadAllLines(this[name])
                .Select((line, row) => change(row, line.Split(',')))
                .OfType<string[]>()
                .Select(cells => string.Join(',', cells))
        );

    public void SetCell(string name, int row, int column, string text) =>
        Edit(name, (r, cells) => r == row ? [.. cells[..column], text, .. cells[(column + 1)..]] : cells);

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
