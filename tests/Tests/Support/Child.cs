using System.Collections.Concurrent;
using System.Diagnostics;

namespace ActorGeo.Tests.Support;

/// <summary>A child process whose output is collected. Disposing of it kills it.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = [],
        _errors = [];
    private readonly Thread[] _readers;

    public Child(string program, IEnumerable<string> arguments, IDictionary<string, string> environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start);
        _process.StandardInput.Close();

        // On threads of their own: blocking reads would starve the pool that the tests share.
        _readers = [Collect(_process.StandardOutput, _output), Collect(_process.StandardError, _errors)];
    }

    /// <summary>ACTORGEO_BUILD may name a folder with ToyHost compiled ahead of time, whose processes start seconds sooner.</summary>
    private static string Build => Environment.GetEnvironmentVariable("ACTORGEO_BUILD") ?? AppContext.BaseDirectory;

    public static string ActorGeoDll => Path.Combine(Build, "actorgeo.dll");

    public static string ToyHostDll => Path.Combine(Build, "ActorGeo.ToyHost.dll");

    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public TimeSpan CpuTime => _process.TotalProcessorTime;

    public long ResidentBytes
    {
        get
        {
            _process.Refresh();
            return _process.WorkingSet64;
        }
    }

    public string Output => string.Join('\n', _output);

    public string Errors => string.Join('\n', _errors);

    public static Child ActorGeo(params string[] arguments) => new(Dotnet, [ActorGeoDll, .. arguments]);

    /// <summary>Runs a program that must succeed, and returns what it printed.</summary>
    public static string Run(string program, params string[] arguments)
    {
        using var child = new Child(program, arguments);
        child.AssertExit(0);
        return child.Output;
    }

    /// <summary>The path of a tool. Without it the test is skipped, or fails where CI has promised every tool.</summary>
    public static string Require(string tool)
    {
        string path = Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Append("/usr/sbin")
            .Select(folder => Path.Combine(folder, tool))
            .FirstOrDefault(File.Exists);
        Assert.False(path is null && Environment.GetEnvironmentVariable("ACTORGEO_REQUIRE_TOOLS") == "1", $"{tool} is not installed.");
        Assert.SkipWhen(path is null, $"{tool} is not installed.");
        return path;
    }

    /// <summary>Namespaces and mounts need root on Linux.</summary>
    public static void RequireRoot() =>
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "This test needs root on Linux.");

    public static void Until(Func<bool> condition, Func<string> explain, int pause = 50)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(pause))
        {
            Assert.True(clock.Elapsed < Patience, clock.Elapsed < Patience ? "" : explain());
        }
    }

    public int AwaitExit()
    {
        Assert.True(_process.WaitForExit(Patience), $"The process did not end.\n{Errors}");
        Array.ForEach(_readers, reader => reader.Join(TimeSpan.FromSeconds(5)));
        return _process.ExitCode;
    }

    public void AssertExit(int status) => Assert.True(AwaitExit() == status, $"Exit status {_process.ExitCode}, not {status}.\n{Errors}");

    public void AwaitError(string pattern)
    {
        bool Printed() => _errors.Any(line => System.Text.RegularExpressions.Regex.IsMatch(line, pattern));
        Until(() => Printed() || _readers.All(reader => !reader.IsAlive), () => $"'{pattern}' was not printed.\n{Errors}");
        Assert.True(Printed(), $"The process ended without printing '{pattern}'.\n{Errors}");
    }

    public void Signal(string name)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        Run("/bin/sh", "-c", $"kill -{name} {Id}");
    }

    /// <summary>Signals a process that may have ended.</summary>
    public void TrySignal(string name)
    {
        if (!HasExited)
        {
            Run("/bin/sh", "-c", $"kill -{name} {Id} || true");
        }
    }

    public void Kill()
    {
        // Looking for its children reads every process of the machine.
        _process.Kill(entireProcessTree: !_process.HasExited);
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Array.ForEach(_readers, reader => reader.Join(TimeSpan.FromSeconds(5)));
        _process.Dispose();
    }

    private static Thread Collect(StreamReader stream, ConcurrentQueue<string> lines)
    {
        var thread = new Thread(() =>
        {
            while (stream.ReadLine() is { } line)
            {
                // A child that has run wild must not take the tests' memory with it.
                if (lines.Count < 100_000)
                {
                    lines.Enqueue(line);
                }
            }
        })
        {
            IsBackground = true,
        };
        thread.Start();
        return thread;
    }
}
