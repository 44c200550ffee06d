using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Client;

public sealed class OutputFolderTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_new_run_removes_the_earlier_runs_files_and_no_others()
    {
        Publish(["old.csv"], """{"files": ["old.csv", "../stations.csv"]}""");
        _scratch.Write("out/notes.txt", "mine");
        Publish(["new.csv"], "{}");

        Assert.Equal(
            ["new.csv", "notes.txt", "run.json"],
            Directory.GetFileSystemEntries(_scratch["out"]).Select(Path.GetFileName).Order()
        );
        Assert.True(File.Exists(_scratch["stations.csv"]));
    }

    [Fact]
    public void A_result_never_replaces_an_input()
    {
        Publish(["predictions.csv"], "{}");

        Assert.Contains(
            "which the job reads",
            Assert.Throws<InputException>(() => Publish(["predictions.csv"], "[]", _scratch["out/predictions.csv"])).Message
        );
        Assert.Equal("{}", File.ReadAllText(_scratch["out/run.json"]));
    }

    [Fact]
    public void Two_runs_cannot_share_a_folder()
    {
        using var first = new OutputFolder(_scratch["out"]);
        Assert.Contains("Another run is writing", Assert.Throws<InputException>(() => new OutputFolder(_scratch["out"])).Message);
    }

    private void Publish(string[] files, string record, params string[] inputs)
    {
        using var folder = new OutputFolder(_scratch["out"]);
        Array.ForEach([.. files, "run.json"], name => File.WriteAllText(Path.Combine(folder.Staging, name), record));
        folder.Publish(inputs);
    }
}
