using System.ComponentModel;
using System.Diagnostics;

namespace ActorGeo.Bench;

/// <summary>An s3rver on loopback, with one bucket.</summary>
internal sealed class BenchBucket(Process server, DirectoryInfo folder) : IDisposable
{
    private const string Port = "17390";

    /// <summary>What makes a seed and its nodes use the bucket.</summary>
    public Dictionary<string, string> Variables { get; } =
        new()
        {
            ["ACTORGEO_BLOBS"] = "s3://maps/bench",
            ["ACTORGEO_S3_ENDPOINT"] = $"http://127.0.0.1:{Port}",
            ["AWS_ACCESS_KEY_ID"] = "S3RVER",
            ["AWS_SECRET_ACCESS_KEY"] = "S3RVER",
            ["AWS_SESSION_TOKEN"] = "",
            ["AWS_REGION"] = "us-east-1",
            ["AWS_EC2_METADATA_DISABLED"] = "true",
        };

    /// <summary>Null when s3rver is not installed.</summary>
    public static BenchBucket? TryStart()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-s3-");
        string[] arguments = ["--directory", folder.FullName, "--address", "127.0.0.1", "--port", Port, "--silent", "--configure-bucket", "maps"];
        var start = new ProcessStartInfo("s3rver", arguments) { RedirectStandardOutput = true };
        start.Environment["NODE_OPTIONS"] = "--openssl-legacy-provider";
        try
        {
            Process server = Process.Start(start)!;
            while (server.StandardOutput.ReadLine() is { } line && !line.Contains("listening", StringComparison.Ordinal)) { }

            return new(server, folder);
        }
        catch (Win32Exception)
        {
            folder.Delete();
            return null;
        }
    }

    public void Dispose()
    {
        server.Kill();
        server.WaitForExit();
        server.Dispose();
        folder.Delete(recursive: true);
    }
}
