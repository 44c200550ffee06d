namespace ActorGeo.Formats;

/// <summary>Libraries answer a damaged file with many kinds of exception, and none that names the file or the remedy.</summary>
internal static class Damage
{
    /// <summary>Turns each into a refusal. Those that name the file are refusals already.</summary>
    /// <param name="format">Such as "a workbook".</param>
    public static T Guard<T>(string name, string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not InvalidDataException || !fault.Message.StartsWith(name, StringComparison.Ordinal))
        {
            string cause = fault
                is ArgumentException
                    or IndexOutOfRangeException
                    or NullReferenceException
                    or KeyNotFoundException
                    or OverflowException
                    or OutOfMemoryException
                ? "it is damaged or cut short"
                : fault.Message.TrimEnd('.');
            throw new InvalidDataException($"{name} cannot be read as {format}: {cause}. Export it again.", fault);
        }
    }
}
