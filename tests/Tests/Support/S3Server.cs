using System.Net.Sockets;
using ActorGeo.Tests.Cluster;

namespace ActorGeo.Tests.Support;

/// <summary>An s3rver of its own on loopback, with one bucket.</summary>
internal sealed class S3Server : IDisposable
{
    public const string Location = "s3://maps/some/prefix";

    private readonly string _program = Child.Require("s3rver");
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("actorgeo-s3-");
    private readonly int _port = LocalCluster.FreePort();
    private Child _server;

    public S3Server() => Start();

    /// <summary>The credentials that s3rver accepts. With them and an endpoint, the SDK has nothing to look up.</summary>
    public static Dictionary<string, string> Variables =>
        new()
        {
            ["AWS_ACCESS_KEY_ID"] = "S3RVER",
            ["AWS_SECRET_ACCESS_KEY"] = "S3RVER",
            ["AWS_SESSION_TOKEN"] = "",
            ["AWS_REGION"] = "us-east-1",
            ["AWS_EC2_METADATA_DISABLED"] = "true",
        };

    public string Endpoint => $"http://127.0.0.1:{_port}";

    public string Folder => _folder.FullName;

    public void Start()
    {
        // It makes the tokens of long listings with DES.
        _server = new Child(
            _program,
            ["--directory", Folder, "--address", "127.0.0.1", "--port", $"{_port}", "--silent", "--configure-bucket", "maps"],
            new Dictionary<string, string> { ["NODE_OPTIONS"] = "--openssl-legacy-provider" }
        );
        Child.Until(IsListening, () => $"s3rver did not start.\n{_server.Errors}");
    }

    public void Stop()
    {
        _server?.Dispose();
        _server = null;
    }

    public void Dispose()
    {
        Stop();
        _folder.Delete(recursive: true);
    }

    private bool IsListening()
    {
        try
        {
            using var client = new TcpClient("127.0.0.1", _port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
