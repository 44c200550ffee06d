using System.Text.Json;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Formats;
using ActorGeo.Tests.Support;
using Microsoft.Data.Sqlite;

namespace ActorGeo.Tests.Cluster;

/// <summary>
/// A job whose results are wrong without its sidecars: the data's changes are in a log, and a polygon is deleted in a .dbf.
/// </summary>
[Slow]
public sealed class SidecarTests : VectorFiles, IClassFixture<SharedCluster>
{
    private const string Job = "kind: csr\ndata: año 1/p.gpkg\nwindow: w.shp\nsimulations: 19\n";

    private readonly LocalCluster _cluster;

    public SidecarTests(SharedCluster shared)
    {
        _cluster = shared.Cluster;
        Directory.CreateDirectory(Files["año 1"]);
        Save("p.gpkg", "WKT,v\n" + string.Concat(Enumerable.Range(1, 9).Select(i => $"POINT ({100 * i} {i * i * 37 % 1000}),{i}\n")));
        using (var database = new SqliteConnection($"Data Source={Files["p.gpkg"]};Pooling=false"))
        {
            database.Open();
            new SqliteCommand("PRAGMA journal_mode = WAL; DELETE FROM source WHERE v > 7", database).ExecuteNonQuery();
            File.Copy(Files["p.gpkg"], Files["año 1/p.gpkg"]);
            File.Copy(Files["p.gpkg-wal"], Files["año 1/p.gpkg-WAL"]);
        }

        Write("año 1/p.gpkg-journal", []);
        Save("w.shp", "WKT,v\n\"POLYGON ((0 0,0 1000,1000 1000,1000 0,0 0))\",1\n\"POLYGON ((0 0,0 -500,500 0,0 0))\",2\n");
        byte[] table = Bytes("w.dbf");
        table[BitConverter.ToUInt16(table, 8) + BitConverter.ToUInt16(table, 10)] = (byte)'*';
        File.Delete(Files["w.dbf"]);
        Write("W.DBF", table);
        Files.Write("sidecars.yaml", Job);
    }

    [Fact]
    public void The_command_sends_them_and_the_record_lists_them()
    {
        _cluster.Command("run", Files["sidecars.yaml"], "--cluster", _cluster.Url(), "--out", Files["remote"]).AssertExit(0);
        var remote = new Results(Files["remote"]);

        AssertHonoured(remote);
        remote.AssertSameBytesAs(Results.RunFile(Files["sidecars.yaml"], Files["local"]));
        Assert.Equal(
            ["año 1/p.gpkg", "año 1/p.gpkg-journal", "año 1/p.gpkg-wal", "w.dbf", "w.shp", "w.shx"],
            remote.Record.GetProperty("inputs").EnumerateObject().Select(input => input.Name)
        );
    }

    [Fact]
    public void Curl_sends_them_under_names_of_any_case_and_one_under_a_wrong_path_is_warned_of()
    {
        string[] names = ["año 1/p.gpkg", "año 1/p.gpkg-WAL", "w.shp", "w.shx", "W.DBF"];
        string[] parts =
        [
            $"job=@{Files["sidecars.yaml"]}",
            .. names.Select(name => $"{name}=@{Files[name]}"),
            $"p.gpkg-journal=@{Files["año 1/p.gpkg-journal"]}",
        ];
        string answer = Child.Run(
            Child.Require("curl"),
            [
                .. new[] { "-sS", "--noproxy", "*", "-H", $"Authorization: Bearer {SharedCluster.Token}" },
                .. parts.SelectMany(part => new[] { "-F", part }),
                $"{_cluster.Url()}/api/v1/jobs",
            ]
        );
        string id = JsonDocument.Parse(answer).RootElement.GetProperty("id").GetString();
        Assert.Equal(JobState.Done, _cluster.AwaitJob(id, job => !job.IsActive).State);
        _cluster.Command("fetch", id, "--out", Files["remote"]).AssertExit(0);
        var remote = new Results(Files["remote"]);

        AssertHonoured(remote);
        Assert.Contains("but were not read: p.gpkg-journal.", remote.Warnings);
    }

    private static void AssertHonoured(Results results)
    {
        Assert.Equal(7, results.Rows("quadrats.csv").Sum(row => row["observed"]));
        Assert.Equal(1e6, results.Rows("quadrats.csv").Sum(row => row["area"]), 1e-3);
    }
}
