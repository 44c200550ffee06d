namespace ActorGeo.Tests.Support;

/// <summary>A PostgreSQL server of its own, which listens on a Unix socket and on no port.</summary>
internal sealed class Postgres : IDisposable
{
    private const string DebianFolder = "/usr/lib/postgresql";

    private readonly string _bin,
        _folder;
    private Child _server;

    public Postgres()
    {
        _bin =
            Directory.Exists(DebianFolder) && Directory.GetFiles(DebianFolder, "initdb", SearchOption.AllDirectories).Max() is { } found
                ? Path.GetDirectoryName(found)
                : Path.GetDirectoryName(Child.Require("initdb"));
        _folder = Directory.CreateTempSubdirectory("actorgeo-pg-").FullName;
        if (Environment.IsPrivilegedProcess)
        {
            Child.Run("chown", "postgres", _folder);
        }

        using Child init = AsOwner("initdb", "--no-sync", "--auth=trust", "--username=actorgeo", "--encoding=UTF8", "--locale=C");
        init.AssertExit(0);
        Start();
    }

    public string Connection => $"Host={_folder};Username=actorgeo;Database=postgres";

    public void Start()
    {
        _server = AsOwner("postgres", "-k", _folder, "-c", "listen_addresses=");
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

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Child AsOwner(string program, params string[] arguments)
    {
        string[] command = [Path.Combine(_bin, program), "-D", Path.Combine(_folder, "data"), .. arguments];
        return Environment.IsPrivilegedProcess
            ? new("setpriv", ["--reuid=postgres", "--regid=postgres", "--clear-groups", .. command])
            : new(command[0], command[1..]);
    }
}
