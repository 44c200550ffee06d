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

    private const string Select = "SELECT id, name, state, submitted, updated, progress, error, warnings, outlook, headline FROM jobs";

    /// <summary>A coordinator takes a job within a second, when there is a cluster to have one.</summary>
    private static readonly TimeSpan QueuePatience = TimeSpan.FromSeconds(5);

    /// <summary>Names a job whose status this process has written. What other seeds write is not announced.</summary>
    public event Action<string>? Changed;

    public WorkStore Work { get; } = new(database);

    public InputStore Inputs { get; } = new(database, blobs, clock);

    public ResultStore Results { get; } = new(database, blobs);

    public HistoryStore Histories { get; } = new(database);

    public StoreSpace Space { get; } = new([.. new[] { database.Folder, (blobs as FolderBlobStore)?.Root }.OfType<string>()], clock);

    public IBlobHome Blobs => blobs;

    private Sweeper Sweeper => new(database, blobs, Results, clock);

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Whether <see cref="Submit"/> would queue a job, as against finding it active or done.</summary>
    public bool WouldQueue(string job) =>
        database.Query($"SELECT id FROM jobs WHERE id = @p0 AND NOT {RunsAgain}", row => row.GetString(0), job, Product.Version).Count == 0;

    /// <summary>Stores a job, or queues it again if it failed, was cancelled, or was done by another version.</summary>
    /// <param name="package">If its files are in pieces, these must be stored. Otherwise the store keeps nothing of its files.</param>
    /// <param name="trace">The W3C trace context of the submission.</param>
    /// <param name="outlook">Its estimated cost, which counts towards the backlog until a coordinator knows better.</param>
    /// <returns>False when the job is active or done already.</returns>
    public bool Submit(JobPackage package, string? trace = null, Outlook? outlook = null) =>
        database.TransactAlone(sql =>
        {
            string job = package.Id;

            // A job that another version has done starts from nothing. Any other keeps its history with its steps.
            sql.Execute(
                "DELETE FROM histories WHERE job IN (SELECT id FROM jobs WHERE id = @p0 AND state = 'done' AND program <> @p1)",
                job,
                Product.Version
            );
            int changed = sql.Execute(
                $"""
                INSERT INTO jobs (id, program, name, text, state, submitted, updated, trace, outlook)
                VALUES (@p0, @p1, @p2, @p3, 'queued', @p4, @p4, @p5, @p6)
                ON CONFLICT (id) DO UPDATE SET program = @p1, state = 'queued', submitted = @p4, updated = @p4, trace = @p5,
                    progress = NULL, error = NULL, warnings = NULL, headline = NULL, outlook = @p6
                WHERE {RunsAgain}
                """,
                job,
                Product.Version,
                package.Name,
                Encoding.UTF8.GetBytes(package.Text),
                Now,
                trace,
                Json(outlook)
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

    /// <summary>The ids that start with some hexadecimal digits. A few are enough to show that there are several.</summary>
    public IReadOnlyList<string> IdsFrom(string prefix) =>
        database.Query("SELECT id FROM jobs WHERE id LIKE @p0 ORDER BY id LIMIT 5", row => row.GetString(0), prefix + '%');

    /// <summary>Adds to a status the reasons for waiting that no coordinator could have written.</summary>
    public JobStatus Explain(JobStatus job)
    {
        string? reason =
            !job.IsActive ? null
            : Space.IsFull ? StoreSpace.Message
            : job.State == JobState.Queued && clock.GetUtcNow() - job.Updated > QueuePatience
                ? "No seed has taken the job yet. It starts once the seeds have formed their cluster."
            : null;
        return reason is null ? job : job with { Outlook = (job.Outlook ?? new(0, 0)) with { SecondsLeft = null, Waiting = reason } };
    }

    public Backlog Backlog()
    {
        // Every active job counts for something, so that a cluster without nodes gets one.
        List<JobStatus> active = database.Query($"{Select} WHERE {Active}", ReadStatus);
        return new(active.Sum(job => Math.Max(1, job.Outlook?.CpuSecondsLeft ?? 0)), active.Count);
    }

    /// <summary>The active jobs and then the others, newest first.</summary>
    public IReadOnlyList<JobStatus> List(int most) =>
        database.Query($"{Select} ORDER BY {Active} DESC, submitted DESC LIMIT @p0", ReadStatus, most);

    public IReadOnlyList<string> ActiveJobs() =>
        database.Query($"SELECT id FROM jobs WHERE {Active} ORDER BY submitted", row => row.GetString(0));

    /// <summary>Marks a job as running. False when it is no longer wanted.</summary>
    public bool TryProgress(string job, JobProgress? progress, Outlook? outlook = null) =>
        TryChange(
            job,
            "state = 'running', progress = COALESCE(@p2, progress), outlook = COALESCE(@p3, outlook)",
            durable: false,
            Json(progress),
            Json(outlook)
        );

    /// <summary>Ends an active job as failed or cancelled. Its steps stay, for when it is submitted again.</summary>
    public bool TryEnd(string job, JobState state, string? error = null) =>
        database.EvenIfFull(() =>
            TryChange(job, "state = @p2, error = @p3, outlook = NULL", durable: true, state.Name(), error?.Replace('\0', '?'))
        );

    /// <summary>Marks a job done, with a folder's files and the assembled ones as its results, and drops its intermediate work.</summary>
    public bool TryComplete(string job, string folder, JobOutcome outcome)
    {
        AssembledFile[] files = [.. Results.Import(job, folder), .. outcome.Assembled];
        bool isDone = database.TransactAlone(sql =>
        {
            int changed = sql.Execute(
                $"""
                UPDATE jobs SET state = 'done', updated = @p1, warnings = @p2, program = @p3, headline = @p4, outlook = NULL
                WHERE id = @p0 AND {Active}
                """,
                job,
                Now,
                JsonSerializer.Serialize(outcome.Warnings),
                Product.Version,
                outcome.Headline?.Replace('\0', '?')
            );
            Sweeper.Book(sql, job);
            if (changed > 0)
            {
                ResultStore.Publish(sql, job, files);
                sql.Execute("DELETE FROM finished_steps WHERE job = @p0", job);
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
        bool Delete(Sql sql)
        {
            if (sql.Execute($"DELETE FROM jobs WHERE id = @p0 AND NOT {Active}", job) == 0)
            {
                return false;
            }

            sql.Execute("DELETE FROM finished_steps WHERE job = @p0", job);
            sql.Execute("DELETE FROM result_files WHERE job = @p0", job);
            sql.Execute("DELETE FROM histories WHERE job = @p0", job);
            InputStore.Detach(sql, job);
            Sweeper.Book(sql, job);
            return true;
        }

        bool wasFull = Space.IsFull;
        bool isDeleted = database.EvenIfFull(() => database.TransactAlone(Delete));
        if (isDeleted)
        {
            Sweeper.Sweep(job);
            Inputs.DeleteUnwanted();
            Shrink(wasFull);
            Space.Freed();
        }

        return isDeleted;
    }

    /// <summary>Deletes what slow nodes, abandoned uploads and seeds that died have left behind, and restores the reserve.</summary>
    public void Sweep()
    {
        Inputs.Expire(Space.IsFull ? InputStore.UploadLifeWhenFull : InputStore.UploadLife);
        Inputs.DeleteUnwanted();
        database.KeepReserve();
        Sweeper.SweepDue();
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

    private void Shrink(bool isUrgent)
    {
        try
        {
            database.Shrink(isUrgent);
        }
        catch (DbException fault) when (StoreSpace.IsLackOfSpace(fault))
        {
            // Moving pages needs room of its own. The database uses them again even so.
        }
    }

    private static string? Json<T>(T? value) => value is null ? null : JsonSerializer.Serialize(value, ApiJson.Options);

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
        )
        {
            Outlook = JsonSerializer.Deserialize<Outlook>(Text(row, 8) ?? "null", ApiJson.Options),
            Headline = Text(row, 9),
        };
}
