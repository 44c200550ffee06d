using ActorGeo.Engine.Blobs;

namespace ActorGeo.Engine.Storage;

/// <summary>Deletes the blobs that a job no longer needs: all but its results once it is done, and all once it is deleted.</summary>
/// <remarks>
/// A job is swept at once, and again later. The second time takes what a slow node wrote after the end, and what a seed that died
/// did not reach.
/// </remarks>
internal sealed class Sweeper(Database database, IBlobHome blobs, ResultStore results, TimeProvider clock)
{
    /// <summary>The blobs that go in one transaction, during which no job can be submitted.</summary>
    public const int BatchSize = 32;

    /// <summary>Far longer than a step takes, or than a node that is cut off stays in the cluster.</summary>
    public static readonly TimeSpan Delay = TimeSpan.FromMinutes(15);

    private const string Version = "SELECT state, updated FROM jobs WHERE id = @p0";

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Books the later sweep, within the transaction that completes or deletes the job.</summary>
    public void Book(Sql sql, string job) =>
        sql.Execute(
            "INSERT INTO sweeps VALUES (@p0, @p1) ON CONFLICT (job) DO UPDATE SET due = @p1",
            job,
            Now + (long)Delay.TotalMilliseconds
        );

    public void Sweep(string job)
    {
        static (string State, long Updated) Read(System.Data.Common.DbDataReader row) => (row.GetString(0), row.GetInt64(1));
        List<(string State, long Updated)> before = database.Query(Version, Read, job);
        if (before is [{ State: not "done" }])
        {
            return;
        }

        foreach (string[] batch in blobs.List(job).Except(results.Blobs(job)).Chunk(BatchSize))
        {
            database.TransactAlone(sql =>
            {
                // The same job, submitted again meanwhile, would write blobs of the same names.
                bool isUnchanged = sql.Query(Version, Read, job).SequenceEqual(before);
                if (isUnchanged)
                {
                    blobs.Delete(job, batch);
                }

                return isUnchanged;
            });
        }
    }

    public void SweepDue()
    {
        long now = Now;
        foreach (string job in database.Query("SELECT job FROM sweeps WHERE due <= @p0", row => row.GetString(0), now))
        {
            Sweep(job);
            database.Transact(sql => sql.Execute("DELETE FROM sweeps WHERE job = @p0 AND due <= @p1", job, now));
        }
    }
}
