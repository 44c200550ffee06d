using System.Data.Common;
using ActorGeo.Contracts;
using ActorGeo.Engine.Blobs;
using Microsoft.Data.Sqlite;

namespace ActorGeo.Engine.Storage;

/// <summary>Whether a seed's store has room. Threads may share it.</summary>
/// <remarks>
/// A folder can be asked. Of a database server, a bucket or a quota, it is known only that a write has lately been refused.
/// </remarks>
/// <param name="folders">Those of the database and the blobs, if they are on this machine.</param>
internal sealed class StoreSpace(IReadOnlyList<string> folders, TimeProvider clock)
{
    public const string Message =
        "The cluster's store is full. Jobs wait, and go on by themselves once there is room: delete old jobs, or enlarge the store.";

    /// <summary>With less than this free, the next write would fail.</summary>
    public const long LeastBytes = 1 << 20;

    private static readonly TimeSpan PauseBetweenTries = TimeSpan.FromSeconds(15);

    /// <summary>Longer than that pause, so that the store counts as full for as long as they fail.</summary>
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(25);

    private volatile Refusal? _refusal;

    /// <summary>The least that any of the folders has; the greatest number if there is none.</summary>
    private long FreeBytes => folders.Select(folder => new DriveInfo(folder).AvailableFreeSpace).DefaultIfEmpty(long.MaxValue).Min();

    public bool IsFull => LacksRoom(Memory);

    /// <summary>Whether jobs should run: there is room, or it is time to find out again.</summary>
    public bool IsWorthTrying => !LacksRoom(PauseBetweenTries);

    /// <summary>Whether a fault is that of a full disk or an exceeded quota, wherever it was met.</summary>
    public static bool IsLackOfSpace(Exception fault) =>
        fault
            .Causes()
            .Any(cause =>
                cause
                    is StoreFullException
                        or SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL }
                        or DbException { SqlState: "53100" }
                        // ENOSPC and EDQUOT on Linux; ERROR_DISK_FULL on Windows.
                        or IOException { HResult: 28 or 122 or unchecked((int)0x80070070) }
            );

    /// <summary>Remembers a fault if it is a lack of space, and says whether it is.</summary>
    public bool Note(Exception fault)
    {
        bool isFull = IsLackOfSpace(fault);
        _refusal = isFull ? new(clock.GetUtcNow(), FreeBytes) : _refusal;
        return isFull;
    }

    /// <summary>Forgets the last refusal, since a job has been deleted.</summary>
    public void Freed() => _refusal = null;

    /// <summary>A refusal counts for a time, unless a folder has gained room since.</summary>
    private bool LacksRoom(TimeSpan memory)
    {
        long free = FreeBytes;
        return free < LeastBytes || (_refusal is { } last && clock.GetUtcNow() - last.Time < memory && free - last.FreeBytes < LeastBytes);
    }

    private sealed record Refusal(DateTimeOffset Time, long FreeBytes);
}
