using System.Data.Common;
using ActorGeo.Contracts.Messages;

namespace ActorGeo.Engine.Storage;

/// <summary>A finished step, with what the next one starts from.</summary>
internal sealed record StoredStep(int Unit, int Step, Payload Checkpoint);

/// <summary>The job store's finished steps. Every write is atomic, and harmless to repeat.</summary>
/// <remarks>What is small enough to travel in a message stays in its step's row, since a blob for each would slow short units.</remarks>
internal sealed class WorkStore(Database database)
{
    /// <summary>A straggler must leave nothing behind for a job that is done or deleted.</summary>
    public const string IfWanted = "WHERE EXISTS (SELECT 1 FROM jobs WHERE id = @p0 AND state <> 'done')";

    public void PutStep(StepDone done) =>
        database.Transact(sql =>
            sql.Execute(
                $"INSERT INTO finished_steps SELECT @p0, @p1, @p2, @p3, @p4, @p5, @p6, @p7 {IfWanted} ON CONFLICT DO NOTHING",
                done.Address.Job,
                done.Address.Stage,
                done.Address.Unit,
                done.Step,
                done.Output.Hash,
                done.Checkpoint.Hash,
                done.Output.Inline,
                done.Checkpoint.Inline
            )
        );

    /// <summary>In order of unit and step.</summary>
    public IReadOnlyList<StoredStep> GetSteps(string job, string stage) =>
        database.Query(
            "SELECT checkpoint, checkpoint_bytes, unit, step FROM finished_steps WHERE job = @p0 AND stage = @p1 ORDER BY unit, step",
            row => new StoredStep(row.GetInt32(2), row.GetInt32(3), ReadPayload(row)),
            job,
            stage
        );

    /// <summary>The outputs of a unit's steps, in order.</summary>
    public IReadOnlyList<Payload> GetOutputs(string job, string stage, int unit) =>
        database.Query(
            "SELECT output, output_bytes FROM finished_steps WHERE job = @p0 AND stage = @p1 AND unit = @p2 ORDER BY step",
            ReadPayload,
            job,
            stage,
            unit
        );

    private static Payload ReadPayload(DbDataReader row) => new(row.GetString(0), row.GetValue(1) as byte[]);
}
