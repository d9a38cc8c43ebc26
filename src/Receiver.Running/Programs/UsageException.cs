namespace Receiver.Running.Programs;

/// <summary>Wrong usage or settings. The message is fit to show to the user as it is.</summary>
internal sealed class UsageException(string message, Exception? cause = null) : Exception(message, cause);
