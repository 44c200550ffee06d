using System.Text.Json;
using ActorGeo.Contracts.Api;

namespace ActorGeo.Engine.Storage;

/// <summary>Each job's stages and timeline. They are apart from its row, which is read and written far more often.</summary>
internal sealed class HistoryStore(Database database)
{
    public JobHistory Get(string job) =>
        database.Query("SELECT history FROM histories WHERE job = @p0", row => row.GetString(0), job) is [string json]
            ? JsonSerializer.Deserialize<JobHistory>(json, ApiJson.Options)!
            : JobHistory.Empty;

    public void Put(string job, JobHistory history) =>
        database.Transact(sql =>
            sql.Execute(
                $"INSERT INTO histories SELECT @p0, @p1 {WorkStore.IfWanted} ON CONFLICT (job) DO UPDATE SET history = @p1",
                job,
                JsonSerializer.Serialize(history, ApiJson.Options)
            )
        );
}
