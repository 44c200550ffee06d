using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Releases;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

/// <summary>
/// Pods that suffer schedules of faults. The only help that they get is a kubelet's: a process that ends is started again.
/// </summary>
internal sealed class ChaosCluster : IDisposable
{
    private static readonly string[] Jobs = [.. SampleJobs.All.Keys];

    private readonly Pods _pods;
    private readonly Scratch _volume = new();
    private readonly SmallDisk _disk;
    private readonly Thread _kubelet;
    private volatile bool _isStopping;

    /// <param name="seeds">1, on SQLite; or 3, on PostgreSQL with the blobs in a folder that all members share.</param>
    public ChaosCluster(int seeds)
    {
        _pods = new Pods(seeds == 1 ? "single" : "postgres");
        _disk = new SmallDisk(_volume["disk"], megabytes: 48);
        _pods.Variables[seeds == 1 ? "ACTORGEO_STORE" : "ACTORGEO_BLOBS"] = Path.Combine(_disk.Root, "store");

        // The sample jobs would be over before the first fault.
        _pods.Variables["TOY_STEP_MILLISECONDS"] = "1000";
        _pods.Files.CopyExamples();
        _pods.Start(_pods.All);
        _kubelet = new Thread(RestartEnded) { IsBackground = true };
        _kubelet.Start();
    }

    /// <summary>Odd schedules run on one seed, and even ones on three.</summary>
    public static int SeedsOf(int schedule) => schedule % 2 == 1 ? 1 : 3;

    /// <summary>Submits two jobs, inflicts up to three faults that may overlap, and checks the results and the cluster.</summary>
    /// <param name="describe">Takes the jobs and faults, which the schedule's number alone decides.</param>
    /// <returns>Whether a job was still active as the first fault began.</returns>
    public bool Run(int schedule, Action<string> describe)
    {
        var random = new Random(schedule);
        string[] jobs = [Jobs[schedule / 2 % Jobs.Length], Jobs[(schedule / 2 + 1 + random.Next(Jobs.Length - 1)) % Jobs.Length]];
        Fault[] faults = Faults(random);
        describe($"{string.Join(" and ", jobs)}; {string.Join("; ", faults.Select(fault => $"at {fault.Start:0.0} s {fault.Name}"))}");
        string[][] expected = Array.ConvertAll(jobs, job => SampleJobs.Run(job).Hashes);
        _pods.AwaitOneCluster();
        string[] ids = Array.ConvertAll(jobs, job => Submit(job, Pick(random, _pods.Seeds)));
        Sleep(random.NextDouble());
        bool wasActive = _pods.Ask<Backlog>(_pods.Seeds[0], "backlog")?.Jobs > 0;

        Task.WaitAll(faults.Select(fault => Task.Factory.StartNew(() => Inflict(fault), TaskCreationOptions.LongRunning)));

        string seed = Pick(random, _pods.Seeds);
        foreach ((string id, string[] hashes) in ids.Zip(expected))
        {
            JobStatus job = null;
            _pods.Await(
                () => (job = _pods.Ask<JobStatus>(seed, $"jobs/{id}")) is { IsActive: false },
                $"Job {id} stands still, or is lost."
            );
            Assert.True(job.State == JobState.Done, $"Job {id} ended so: {job.Error}\n{_pods.Logs()}");
            Assert.Equal(hashes, Download(id, seed));
            _pods.Await(() => _pods.Ask<Deleted>(seed, "jobs/" + id, "-X", "DELETE") is not null, $"Job {id} cannot be deleted.");
        }

        _pods.AwaitOneCluster();
        return wasActive;
    }

    public void Dispose()
    {
        _isStopping = true;
        _kubelet.Join();
        _pods.Dispose();
        _disk.Dispose();
        _volume.Dispose();
    }

    private static void Sleep(double seconds) => Thread.Sleep(TimeSpan.FromSeconds(seconds));

    private static string Pick(Random random, string[] names) => names[random.Next(names.Length)];

    private static void Inflict(Fault fault)
    {
        Sleep(fault.Start);
        fault.Action();
    }

    private Fault[] Faults(Random random)
    {
        // Some outages end before the failure detector's 5 s, some before the resolver's further 5, and some after.
        Fault For(string name, Action begin, Action end)
        {
            double seconds = 1 + 15 * random.NextDouble();
            return new($"{name} for {seconds:0.0} s", () =>
            {
                begin();
                Sleep(seconds);
                end();
            });
        }

        Fault Signal(string signal, string pod) => new($"{signal} {pod}", () => _pods[pod].TrySignal(signal));
        Fault Pause(string pod) => For($"pause {pod}", () => _pods[pod].TrySignal("STOP"), () => _pods[pod].TrySignal("CONT"));
        Fault Roll(string[] pods) => new($"roll {string.Join(", ", pods)}", () => Array.ForEach(pods, Replace));
        string[] minority = [.. random.GetItems(_pods.All, 2).Distinct()];
        Fault[] all =
        [
            Signal("KILL", Pick(random, _pods.Nodes)),
            Signal("KILL", Pick(random, _pods.Seeds)),
            Signal("TERM", Pick(random, _pods.Nodes)),
            Signal("TERM", Pick(random, _pods.Seeds)),
            Pause(Pick(random, _pods.Nodes)),
            Pause(Pick(random, _pods.Seeds)),
            For($"cut off {string.Join(", ", minority)}", () => _pods.Network.Partition(minority), _pods.Network.Heal),
            Roll(random.Next(2) == 0 ? _pods.Nodes : [.. _pods.Seeds.Reverse()]),
            For("fill the disk", _disk.Fill, _disk.Free),
        ];
        random.Shuffle(all);
        return [.. all.Take(1 + random.Next(3)).Select((fault, index) => fault with { Start = index == 0 ? 0 : 3 * random.NextDouble() })];
    }

    /// <summary>One step of a rolling restart, which goes on once the new pod is ready.</summary>
    private void Replace(string pod)
    {
        Child old = _pods[pod];
        old.TrySignal("TERM");
        _pods.Await(() => _pods[pod] != old && _pods.IsReady(pod), $"{pod} was not replaced by one that is ready.");
    }

    private void RestartEnded()
    {
        for (; !_isStopping; Sleep(0.3))
        {
            _pods.Start([.. _pods.All.Where(pod => _pods[pod].HasExited)]);
        }
    }

    private string Submit(string job, string seed)
    {
        string path = _pods.Files.Write("test.yaml", SampleJobs.All[job]);
        IEnumerable<string> files = JobPacker.Pack(path).Contents.Keys.SelectMany(file => new[] { "-F", $"{file}=@{_pods.Files[file]}" });
        JobStatus status = null;
        _pods.Await(
            () => (status = _pods.Ask<JobStatus>(seed, "jobs", ["-F", $"job=@{path}", .. files])) is not null,
            $"{job} is refused."
        );
        return status.Id;
    }

    /// <summary>The hashes of the bytes that arrive, as <see cref="Results.Hashes"/> gives them.</summary>
    private string[] Download(string id, string seed)
    {
        string folder = _pods.Files[Path.GetRandomFileName()];
        bool TryFetch()
        {
            ResultFile[] files = _pods.Ask<ResultFile[]>(seed, $"jobs/{id}/results") ?? [];
            string PathOf(ResultFile file) => Path.Combine(folder, file.Name);
            _pods.Curl([
                "--create-dirs",
                .. files.SelectMany(file => new[] { "-o", PathOf(file), _pods.Url(seed, $"jobs/{id}/results/{file.Name}") }),
            ]);
            return files.Length > 0 && files.All(file => FileHash.Of(PathOf(file)) == file.Sha256);
        }

        _pods.Await(TryFetch, $"The results of job {id} do not arrive whole.");
        return new Results(folder).Hashes();
    }

    /// <param name="Start">In seconds after the first fault.</param>
    private sealed record Fault(string Name, Action Action, double Start = 0);
}
