namespace ActorGeo.Contracts;

internal static class Faults
{
    /// <summary>The fault and those that it wraps, since a reader of files or a library may have put its own around the true one.</summary>
    public static IEnumerable<Exception> Causes(this Exception fault)
    {
        for (Exception? cause = fault; cause is not null; cause = cause.InnerException)
        {
            yield return cause;
        }
    }

    public static bool IsCausedBy<T>(this Exception fault) => fault.Causes().OfType<T>().Any();
}
