namespace ActorGeo.Engine.Storage;

/// <param name="Address">Its Akka address.</param>
/// <param name="Id">Changes each time that its actor system starts.</param>
/// <param name="IsMember">False while it waits to join.</param>
internal sealed record SeedEntry(string Address, string Id, bool IsMember);

/// <summary>The seeds that are alive, in the PostgreSQL database that they share. It says whether a cluster exists.</summary>
/// <remarks>Silence on the network cannot say so. All times are the database's, so the seeds' clocks need not agree.</remarks>
internal sealed class SeedRegister(Database database)
{
    /// <summary>A seed that has not written for so long is taken for dead.</summary>
    public const int LifeSeconds = 10;

    private const string Now = "CAST(extract(epoch FROM clock_timestamp()) AS BIGINT)";

    private static readonly string IsFresh = $"seeds.seen > {Now} - {LifeSeconds}";

    /// <summary>Writes a seed's entry, and returns all that are fresh. The longest-standing member comes first.</summary>
    public IReadOnlyList<SeedEntry> Renew(SeedEntry seed) =>
        database.Transact(sql =>
        {
            Write(sql, seed);
            return Fresh(sql);
        });

    /// <summary>Enters a seed as a member, if no other is one. Of seeds that try at once, one succeeds.</summary>
    public bool TryFound(SeedEntry seed) =>
        database.Transact(sql =>
        {
            sql.Execute("LOCK TABLE seeds IN EXCLUSIVE MODE");
            bool isFirst = !Fresh(sql).Exists(other => other.IsMember && other.Address != seed.Address);
            Write(sql, seed with { IsMember = isFirst });
            return isFirst;
        });

    public void Remove(SeedEntry seed) => database.Transact(sql => sql.Execute("DELETE FROM seeds WHERE id = @p0", seed.Id));

    private static void Write(Sql sql, SeedEntry seed) =>
        sql.Execute(
            $"""
            INSERT INTO seeds VALUES (@p0, @p1, CASE WHEN @p2 THEN {Now} END, {Now})
            ON CONFLICT (address) DO UPDATE SET id = @p1, seen = excluded.seen,
                joined = CASE WHEN @p2 AND seeds.id = @p1 AND {IsFresh}
                    THEN COALESCE(seeds.joined, excluded.joined) ELSE excluded.joined END
            """,
            seed.Address,
            seed.Id,
            seed.IsMember
        );

    private static List<SeedEntry> Fresh(Sql sql) =>
        sql.Query(
            $"SELECT address, id, joined IS NOT NULL FROM seeds WHERE {IsFresh} ORDER BY joined NULLS LAST, address",
            row => new SeedEntry(row.GetString(0), row.GetString(1), row.GetBoolean(2))
        );
}
