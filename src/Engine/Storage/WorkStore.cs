using ActorGeo.Contracts.Messages;

namespace ActorGeo.Engine.Storage;

/// <summary>A finished step, by the content addresses of what it left.</summary>
internal sealed record StoredStep(int Unit, int Step, string Output, string Checkpoint);

/// <summary>The job store's blobs and finished steps. Every write is atomic, and harmless to repeat.</summary>
internal sealed class WorkStore(Database database) : IBlobStore
{
    /// <summary>A straggler must leave nothing behind for a job that is done or deleted.</summary>
    private const string IfWanted = "WHERE EXISTS (SELECT 1 FROM jobs WHERE id = @p0 AND state <> 'done') ON CONFLICT DO NOTHING";

    public static int PutBlob(Sql sql, string job, string hash, byte[] content) =>
        sql.Execute($"INSERT INTO blobs SELECT @p0, @p1, @p2 {IfWanted}", job, hash, content);

    /// <remarks>A step that is stored later will refer to this blob, so a crash between the two must not lose it.</remarks>
    public void PutBlob(string job, string hash, byte[] content) =>
        database.Transact(sql => PutBlob(sql, job, hash, content), durable: database.CrashesAlone);

    public byte[] GetBlob(string job, string hash) =>
        database
            .Query("SELECT content FROM blobs WHERE job = @p0 AND hash = @p1", row => (byte[])row.GetValue(0), job, hash)
            .SingleOrDefault()
        ?? throw new KeyNotFoundException($"The job store has lost blob {hash}. Delete job {job}, and submit it again.");

    public void PutStep(StepDone done) =>
        database.Transact(sql =>
        {
            UnitAddress at = done.Address;
            foreach (Payload payload in new[] { done.Output, done.Checkpoint }.Where(payload => payload.Inline is not null))
            {
                PutBlob(sql, at.Job, payload.Hash, payload.Inline!);
            }

            return sql.Execute(
                $"INSERT INTO steps SELECT @p0, @p1, @p2, @p3, @p4, @p5 {IfWanted}",
                at.Job,
                at.Stage,
                at.Unit,
                done.Step,
                done.Output.Hash,
                done.Checkpoint.Hash
            );
        });

    /// <summary>In order of unit and step.</summary>
    public IReadOnlyList<StoredStep> GetSteps(string job, string stage, int? unit = null) =>
        database.Query(
            "SELECT unit, step, output, checkpoint FROM steps WHERE job = @p0 AND stage = @p1 AND unit BETWEEN @p2 AND @p3 ORDER BY unit, step",
            row => new StoredStep(row.GetInt32(0), row.GetInt32(1), row.GetString(2), row.GetString(3)),
            job,
            stage,
            unit ?? 0,
            unit ?? int.MaxValue
        );
}
