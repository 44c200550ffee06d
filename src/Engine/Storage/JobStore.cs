using System.Data.Common;
using System.Text;
using System.Text.Json;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;

namespace ActorGeo.Engine.Storage;

/// <summary>The jobs and their states. This, not any actor, is the truth about a job.</summary>
/// <remarks>A state changes only from queued or running, or back to queued; so a late coordinator cannot undo a cancellation.</remarks>
internal sealed class JobStore(Database database, IBlobHome blobs, TimeProvider clock)
{
    private const string Active = "state IN ('queued', 'running')";

    /// <summary>Of a stored job, that a submission queues it again. @p1 is this program's version.</summary>
    private const string RunsAgain = "(jobs.state IN ('failed', 'cancelled') OR (jobs.state = 'done' AND jobs.program <> @p1))";

    private const string Select = "SELECT id, name, state, submitted, updated, progress, error, warnings FROM jobs";

    /// <summary>Names a job whose status this process has written. What other seeds write is not announced.</summary>
    public event Action<string>? Changed;

    public WorkStore Work { get; } = new(database);

    public InputStore Inputs { get; } = new(database, blobs, clock);

    public ResultStore Results { get; } = new(database, blobs);

    public IBlobHome Blobs => blobs;

    private Sweeper Sweeper => new(database, blobs, Results, clock);

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Whether <see cref="Submit"/> would queue a job, as against finding it active or done.</summary>
    public bool WouldQueue(string job) =>
        database.Query($"SELECT id FROM jobs WHERE id = @p0 AND NOT {RunsAgain}", row => row.GetString(0), job, Product.Version).Count == 0;

    /// <summary>Stores a job, or queues it again if it failed, was cancelled, or was done by another version.</summary>
    /// <param name="package">If its files are in pieces, these must be stored. Otherwise the store keeps nothing of its files.</param>
    /// <param name="trace">The W3C trace context of the submission.</param>
    /// <returns>False when the job is active or done already.</returns>
    public bool Submit(JobPackage package, string? trace = null) =>
        database.TransactAlone(sql =>
        {
            string job = package.Id;
            int changed = sql.Execute(
                $"""
                INSERT INTO jobs (id, program, name, text, state, submitted, updated, trace)
                VALUES (@p0, @p1, @p2, @p3, 'queued', @p4, @p4, @p5)
                ON CONFLICT (id) DO UPDATE SET program = @p1, state = 'queued', submitted = @p4, updated = @p4, trace = @p5,
                    progress = NULL, error = NULL, warnings = NULL
                WHERE {RunsAgain}
                """,
                job,
                Product.Version,
                package.Name,
                Encoding.UTF8.GetBytes(package.Text),
                Now,
                trace
            );
            if (changed == 0)
            {
                return false;
            }

            foreach (PiecedFile file in package.Pieced ?? [])
            {
                InputStore.Attach(sql, job, file);
            }

            return InputStore.HasAllPieces(sql, job)
                ? true
                : throw new KeyNotFoundException("A file was deleted with another job while this one was sent. Submit it again.");
        });

    public JobPackage GetPackage(string job)
    {
        IReadOnlyList<PiecedFile> files = Inputs.Files(job);
        return database
            .Query(
                "SELECT name, text FROM jobs WHERE id = @p0",
                row => Inputs.Reader.Package(row.GetString(0), Encoding.UTF8.GetString((byte[])row.GetValue(1)), files),
                job
            )
            .Single();
    }

    public string? GetTrace(string job) =>
        database.Query("SELECT trace FROM jobs WHERE id = @p0", row => Text(row, 0), job).SingleOrDefault();

    public JobStatus? Find(string job) => database.Query($"{Select} WHERE id = @p0", ReadStatus, job).SingleOrDefault();

    /// <summary>The active jobs and then the others, newest first.</summary>
    public IReadOnlyList<JobStatus> List(int most) =>
        database.Query($"{Select} ORDER BY {Active} DESC, submitted DESC LIMIT @p0", ReadStatus, most);

    public IReadOnlyList<string> ActiveJobs() =>
        database.Query($"SELECT id FROM jobs WHERE {Active} ORDER BY submitted", row => row.GetString(0));

    /// <summary>Marks a job as running. False when it is no longer wanted.</summary>
    public bool TryProgress(string job, JobProgress? progress) =>
        TryChange(
            job,
            "state = 'running', progress = COALESCE(@p2, progress)",
            durable: false,
            [progress is null ? null : JsonSerializer.Serialize(progress, ApiJson.Options)]
        );

    /// <summary>Ends an active job as failed or cancelled. Its steps stay, for when it is submitted again.</summary>
    public bool TryEnd(string job, JobState state, string? error = null) =>
        TryChange(job, "state = @p2, error = @p3", durable: true, state.Name(), error?.Replace('\0', '?'));

    /// <summary>Marks a job done, with a folder's files and the assembled ones as its results, and drops its intermediate work.</summary>
    public bool TryComplete(string job, string folder, IReadOnlyList<AssembledFile> assembled, IReadOnlyList<string> warnings)
    {
        AssembledFile[] files = [.. Results.Import(job, folder), .. assembled];
        bool isDone = database.TransactAlone(sql =>
        {
            int changed = sql.Execute(
                $"UPDATE jobs SET state = 'done', updated = @p1, warnings = @p2, program = @p3 WHERE id = @p0 AND {Active}",
                job,
                Now,
                JsonSerializer.Serialize(warnings),
                Product.Version
            );
            Sweeper.Book(sql, job);
            if (changed > 0)
            {
                ResultStore.Publish(sql, job, files);
                sql.Execute("DELETE FROM steps WHERE job = @p0", job);
            }

            return changed > 0;
        });
        Changed?.Invoke(job);
        Sweeper.Sweep(job);
        return isDone;
    }

    /// <summary>Deletes a job that has ended, with all that it alone stored. False when it is active or unknown.</summary>
    public bool TryDelete(string job)
    {
        bool isDeleted = database.TransactAlone(sql =>
        {
            if (sql.Execute($"DELETE FROM jobs WHERE id = @p0 AND NOT {Active}", job) == 0)
            {
                return false;
            }

            sql.Execute("DELETE FROM steps WHERE job = @p0", job);
            sql.Execute("DELETE FROM result_files WHERE job = @p0", job);
            InputStore.Detach(sql, job);
            Sweeper.Book(sql, job);
            return true;
        });
        if (isDeleted)
        {
            Sweeper.Sweep(job);
            Inputs.DeleteUnwanted();
            database.Shrink();
        }

        return isDeleted;
    }

    /// <summary>Deletes what slow nodes, abandoned uploads and seeds that died have left behind.</summary>
    public void Sweep()
    {
        Sweeper.SweepDue();
        Inputs.Expire();
        Inputs.DeleteUnwanted();
    }

    /// <summary>Deletes the jobs that ended longer ago than an age, and counts them.</summary>
    public int DeleteOlderThan(TimeSpan age) =>
        database
            .Query($"SELECT id FROM jobs WHERE updated <= @p0 AND NOT {Active}", row => row.GetString(0), Now - (long)age.TotalMilliseconds)
            .Count(TryDelete);

    /// <summary>Sets some columns of an active job, to values from @p2 on.</summary>
    private bool TryChange(string job, string columns, bool durable, params object?[] values)
    {
        string update = $"UPDATE jobs SET updated = @p1, {columns} WHERE id = @p0 AND {Active}";
        bool isActive = database.Transact(sql => sql.Execute(update, [job, Now, .. values]), durable) > 0;
        Changed?.Invoke(job);
        return isActive;
    }

    private static string? Text(DbDataReader row, int column) => row.IsDBNull(column) ? null : row.GetString(column);

    private static JobStatus ReadStatus(DbDataReader row) =>
        new(
            row.GetString(0),
            row.GetString(1),
            Enum.Parse<JobState>(row.GetString(2), ignoreCase: true),
            DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(3)),
            DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(4)),
            JsonSerializer.Deserialize<JobProgress>(Text(row, 5) ?? "null", ApiJson.Options),
            Text(row, 6),
            JsonSerializer.Deserialize<string[]>(Text(row, 7) ?? "[]")!
        );
}
