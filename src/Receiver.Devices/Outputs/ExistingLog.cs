using System.Text;

namespace Receiver.Devices.Outputs;

/// <summary>What a file holds already, which records that are added to it must fit.</summary>
/// <param name="FirstLine">Null if the file is empty, absent or cannot be read.</param>
/// <param name="EndsInMidLine">Its last line was cut, as by a loss of power.</param>
internal readonly record struct ExistingLog(string? FirstLine, bool EndsInMidLine)
{
    private const int MaxHeaderBytes = 4096;

    public static ExistingLog At(string path)
    {
        if (Posix.PathKinds.Of(path) != Posix.PathKind.Stored)
        {
            return default;
        }

        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            byte[] head = new byte[Math.Min(file.Length, MaxHeaderBytes)];
            file.ReadExactly(head);
            file.Position = Math.Max(0, file.Length - 1);
            return head.Length == 0 ? default : new(Encoding.UTF8.GetString(head).Split('\n')[0].TrimEnd('\r'), file.ReadByte() != '\n');
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return default;
        }
    }
}
