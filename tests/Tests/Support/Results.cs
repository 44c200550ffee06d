using System.Globalization;
using System.Text.Json;
using ActorGeo.Contracts.Work;
using nietras.SeparatedValues;

namespace ActorGeo.Tests.Support;

/// <summary>A folder of results.</summary>
internal sealed class Results(string folder)
{
    public string this[string name] => Path.Combine(folder, name);

    public JsonElement Record => JsonDocument.Parse(File.ReadAllText(this["run.json"])).RootElement;

    public string[] Files => [.. Record.GetProperty("files").EnumerateArray().Select(name => name.GetString())];

    public string Warnings => string.Join('\n', Record.GetProperty("warnings").EnumerateArray());

    /// <summary>Runs a job unit by unit on this thread, without the engine.</summary>
    public static Results Run(Scratch scratch, string job) => RunFile(scratch.Write("test.yaml", job), scratch[Path.GetRandomFileName()]);

    /// <inheritdoc cref="Run"/>
    public static Results RunFile(string job, string folder)
    {
        InOrder.Run(job, folder);
        return new Results(folder);
    }

    public List<Row> Rows(string name)
    {
        using SepReader reader = Sep.New(',').Reader(o => o with { Unescape = true }).FromFile(this[name]);
        var rows = new List<Row>();
        foreach (SepReader.Row row in reader)
        {
            rows.Add(new Row(reader.Header.ColNames.Zip(row[..].ToStringsArray()).ToDictionary()));
        }

        return rows;
    }

    public Row Parameter(string response, string name) =>
        Rows("parameters.csv").Single(row => row.Text("response") == response && row.Text("parameter") == name);

    public double Score(string response, string name) =>
        Rows("scores.csv").Single(row => row.Text("response") == response && row.Text("name") == name)["value"];

    /// <summary>Every file but run.json, which holds times.</summary>
    public void AssertSameBytesAs(Results expected) => Assert.Equal(expected.Hashes(), Hashes());

    public string[] Hashes()
    {
        string[] names = [.. Files.Where(name => name != "run.json")];
        Assert.NotEmpty(names);
        return [.. names.Select(name => $"{name} {ContentAddress.Of(File.ReadAllBytes(this[name]))}")];
    }

    internal sealed class Row(Dictionary<string, string> cells)
    {
        public double this[string column] =>
            cells[column].Length == 0 ? double.NaN : double.Parse(cells[column], CultureInfo.InvariantCulture);

        public string Text(string column) => cells[column];
    }
}
