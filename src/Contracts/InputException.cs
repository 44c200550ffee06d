namespace ActorGeo.Contracts;

/// <summary>The job or its data is at fault. The message is for the user: it names the file, the row and the remedy.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
