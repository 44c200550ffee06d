using System.Data.Common;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Coordination;
using Microsoft.Data.Sqlite;

namespace ActorGeo.Cli;

/// <summary>The last words of a command, and its exit status.</summary>
internal static class Exit
{
    public const int Done = 0;

    public static int BadInput(string message) => Say($"error: {message}", 2);

    public static int Failure(Exception fault) =>
        Say(
            fault switch
            {
                OperationCanceledException => "Interrupted. Run the same command to resume.",
                IOException or UnauthorizedAccessException or DbException or JobFailedException =>
                    $"error: {fault.Message.TrimEnd('.')}. Earlier results are untouched; once that is mended, the same command resumes.",
                ClusterException or NotSupportedException => $"error: {fault.Message}",
                _ => $"error: this is a fault in ActorGeo, not in the job. Please report it with these lines.\n{fault}",
            },
            1
        );

    public static int CannotStart(string role, Exception fault)
    {
        // The libraries name the address in a fault of their own, around the system's.
        string cause = fault.Causes().Last().Message.TrimEnd('.');
        string? attempt = fault.Causes().FirstOrDefault(outer => outer.Message.StartsWith("Failed to", StringComparison.Ordinal))?.Message;
        string place =
            attempt is null || attempt.StartsWith(cause, StringComparison.Ordinal) ? "" : $"{attempt.Split([". ", ": "], 2, default)[0]}: ";
        string remedy = fault switch
        {
            BlobsAwayException => "Check --blobs and --s3-endpoint, and that the server runs.",
            SqliteException => "Check its store, and that no other seed has it open.",
            DbException => "Check --store, and that the server runs and has that database and role.",
            _ => "Check its addresses, ports and folders.",
        };
        return Say($"error: the {role} cannot start: {place}{cause}. {remedy}", 1);
    }

    public static void Note(string message) => Console.Error.WriteLine(Printable(message));

    public static void Conclude(string verb, TimeSpan taken, string? headline) => Note($"{verb} {Duration(taken)}. {headline}".TrimEnd());

    /// <summary>A measured time, to more digits than an estimate gets.</summary>
    public static string Duration(TimeSpan taken) =>
        taken.TotalSeconds < 60 ? $"{taken.TotalSeconds:0.0} s"
        : taken.TotalHours < 1 ? $"{taken.Minutes} min {taken.Seconds} s"
        : $"{(int)taken.TotalHours} h {taken.Minutes} min";

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Note($"warning: {warning}");
        }
    }

    /// <summary>A user's text must not steer the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter != '\n' ? '?' : letter));

    private static int Say(string message, int status)
    {
        Note(message);
        return status;
    }
}
