using ActorGeo.Tests.Cluster;

namespace ActorGeo.Tests.Support;

/// <summary>A PostgreSQL server of its own, which listens on a Unix socket.</summary>
internal sealed class Postgres : IDisposable
{
    private const string DebianFolder = "/usr/lib/postgresql";

    private readonly string _bin,
        _folder;
    private Child _server;

    /// <param name="tls">A folder of <see cref="Certificates"/>. With it the server also listens on loopback, and asks there for a password.</param>
    public Postgres(string tls = null)
    {
        _bin = Require();
        _folder = Directory.CreateTempSubdirectory("actorgeo-pg-").FullName;
        if (Environment.IsPrivilegedProcess)
        {
            Child.Run("chown", "postgres", _folder);
        }

        using Child init = AsOwner("initdb", "--no-sync", "--auth=trust", "--username=actorgeo", "--encoding=UTF8", "--locale=C");
        init.AssertExit(0);
        if (tls is not null)
        {
            Port = LocalCluster.FreePort();
            AcceptTls(tls);
        }

        Start();
    }

    /// <summary>Where its socket is.</summary>
    public string Folder => _folder;

    public int Port { get; } = 5432;

    public string Connection => $"Host={_folder};Port={Port};Username=actorgeo;Database=postgres";

    /// <summary>The folder of the server's programs. Without them the test is skipped.</summary>
    public static string Require() =>
        Directory.Exists(DebianFolder) && Directory.GetFiles(DebianFolder, "initdb", SearchOption.AllDirectories).Max() is { } found
            ? Path.GetDirectoryName(found)
            : Path.GetDirectoryName(Child.Require("initdb"));

    public void Start()
    {
        _server = AsOwner("postgres", "-k", _folder, "-p", $"{Port}", "-c", Port == 5432 ? "listen_addresses=" : "listen_addresses=127.0.0.1");
        _server.AwaitError("ready to accept connections");
    }

    /// <summary>Stops at once, as in a crash.</summary>
    public void Stop()
    {
        _server.Signal("QUIT");
        _server.AssertExit(0);
        _server.Dispose();
    }

    public void Dispose()
    {
        Stop();
        Directory.Delete(_folder, recursive: true);
    }

    private void AcceptTls(string tls)
    {
        string data = Path.Combine(_folder, "data");
        Child.Run("install", "-m", "600", Path.Combine(tls, "tls.crt"), Path.Combine(tls, "tls.key"), data);
        Child.Run("chown", "-R", $"--reference={data}", data);
        File.AppendAllText(Path.Combine(data, "postgresql.conf"), "ssl = on\nssl_cert_file = 'tls.crt'\nssl_key_file = 'tls.key'\n");
        File.WriteAllText(Path.Combine(data, "pg_hba.conf"), "local all all trust\nhostssl all all 127.0.0.1/32 scram-sha-256\n");
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Child AsOwner(string program, params string[] arguments)
    {
        string[] command = [Path.Combine(_bin, program), "-D", Path.Combine(_folder, "data"), .. arguments];
        return Environment.IsPrivilegedProcess
            ? new("setpriv", ["--reuid=postgres", "--regid=postgres", "--clear-groups", .. command])
            : new(command[0], command[1..]);
    }
}
