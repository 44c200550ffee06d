using System.Text;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Tests.Analyses.Inputs;

/// <summary>A table that a test types out, read as a job's data. A bar in its text ends a line.</summary>
internal sealed class TypedTable
{
    private readonly JobInputs _inputs;
    private readonly DataSpec _spec;

    /// <param name="keys">Further keys of <c>data</c>.</param>
    public TypedTable(string text, string keys = "")
    {
        var files = new Dictionary<string, byte[]> { ["t.csv"] = Encoding.UTF8.GetBytes(text.Replace('|', '\n')) };
        _inputs = new JobInputs(new JobPackage("job.yaml", $"kind: explore\ndata: {{file: t.csv, {keys}}}", files));
        _spec = ((DataJobSpec)_inputs.Document.Spec).Data;
        Places = new PlaceTable(_inputs, "data", _spec.File, _spec);
    }

    public PlaceTable Places { get; }

    public string Warnings => string.Join('\n', _inputs.Warnings);

    public static string Refusal(Func<object> read) => Assert.Throws<InputException>(read).Message;

    /// <summary>The rows that pass its filter, from 1.</summary>
    public int[] Kept() => [.. Places.Filter(_spec.Where).Select(row => row + 1)];

    public double[] Measured(string column) =>
        new Variables([column], []).Read(Places, Places.Filter(_spec.Where), Places.System).Numbers[column];
}
