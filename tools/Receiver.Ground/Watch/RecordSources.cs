using System.Net.Sockets;
using System.Text;
using Receiver.Devices;
using Receiver.Devices.Posix;
using Receiver.Files;
using Receiver.Running.Programs;

namespace Receiver.Ground.Watch;

/// <summary>The places that records come from. Each is read as fast as it gives, so that its writer never waits.</summary>
internal static class RecordSources
{
    /// <summary>Ten minutes of the largest records at 10 Hz. What lies before that in a file is not read.</summary>
    private const long MaxHistoryBytes = 64 << 20;

    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(0.5), FilePause = TimeSpan.FromSeconds(0.05);
    private static readonly TimeSpan ConnectLimit = TimeSpan.FromSeconds(3);

    /// <returns>What follows the source for as long as it lasts.</returns>
    /// <exception cref="InputException">A file is missing, or holds something else.</exception>
    public static Action Open(string source, RecordFeed feed)
    {
        if (source == InputFile.StandardInputPath)
        {
            return () => FollowStandardInput(feed);
        }

        if (source.Contains("://", StringComparison.Ordinal))
        {
            NetworkAddress address = AddressOf(source);
            return () => Retry(() => FollowSocket(address, feed), feed, Trouble.Unreachable, $"tcp://{address}");
        }

        if (PathKinds.Of(source) == PathKind.Pipe)
        {
            return () => Retry(() => FollowPipe(source, feed), feed, Trouble.Unreadable, source);
        }

        FileStream? first = ReadHistory(source, feed);
        return () => Retry(
            () => FollowFile(source, Interlocked.Exchange(ref first, null) ?? ReadHistory(source, feed), feed), feed, Trouble.Unreadable,
                source);
    }

    private static NetworkAddress AddressOf(string source)
    {
        try
        {
            return NetworkAddress.Parse(source, "tcp") is { } address && !address.Host.Contains('@')
                ? address : throw new FormatException();
        }
        catch (FormatException)
        {
            throw new UsageException($"{InputException.Quote(source)}: SOURCE must be tcp://HOST:PORT, a file or -");
        }
    }

    private static void Retry(Action follow, RecordFeed feed, Trouble trouble, string name)
    {
        while (true)
        {
            try
            {
                follow();
            }
            catch (Exception error)
                when (error is IOException or SocketException or OperationCanceledException or UnauthorizedAccessException)
            {
                string cause = error is OperationCanceledException ? "no answer" : error.Message;
                feed.Lose(trouble, $"{(error is InputException ? "" : $"{name}: ")}{cause}; trying again");
            }

            Thread.Sleep(RetryPause);
        }
    }

    private static void FollowStandardInput(RecordFeed feed)
    {
        try
        {
            feed.Drain(Console.OpenStandardInput(), isLive: true);
            feed.EndLine(isLive: true);
            feed.Lose(Trouble.Ended, "standard input has ended; the page keeps what it has shown");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            feed.Lose(Trouble.Unreadable, $"standard input: {error.Message}");
        }
    }

    private static void FollowPipe(string path, RecordFeed feed)
    {
        using FileStream pipe = OpenFile(path);
        feed.Drain(pipe, isLive: true);
        feed.Lose(Trouble.Ended, $"{path}: its writer has closed it");
    }

    private static void FollowSocket(NetworkAddress address, RecordFeed feed)
    {
        System.Net.IPEndPoint monitor = address.Resolve();
        using var socket = new Socket(monitor.AddressFamily, SocketType.Stream, ProtocolType.Tcp);

        // A board that loses its power closes nothing, and only a probe finds that out.
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 2);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 1);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveRetryCount, 3);
        using var patience = new CancellationTokenSource(ConnectLimit);
        socket.ConnectAsync(monitor, patience.Token).AsTask().GetAwaiter().GetResult();
        using var stream = new NetworkStream(socket);
        feed.Begin();
        feed.Drain(stream, isLive: true);
        throw new IOException("the monitor closed the connection");
    }

    /// <summary>What a file already holds is never current.</summary>
    /// <returns>The file at its end.</returns>
    private static FileStream ReadHistory(string path, RecordFeed feed)
    {
        using InputFile content = PathKinds.Of(path) != PathKind.Serial ? InputFile.Open(path)
            : throw new InputException($"{path} is a device; watch reads records, as in 'araim run {path} | araim-ground watch -'");
        FileStream file = OpenFile(path);
        byte[] stored = new byte[4], head = content.Peek(stored.Length).ToArray();
        bool isPacked = !stored.AsSpan(0, file.Read(stored)).StartsWith(head);
        Encoding encoding = TextFile.GuessEncoding(head);
        feed.Begin();
        if (isPacked || encoding != Encoding.UTF8)
        {
            file.Seek(0, SeekOrigin.End);
            using Stream text = Encoding.CreateTranscodingStream(content, encoding, Encoding.UTF8, leaveOpen: true);
            feed.Drain(text, isLive: false);
        }
        else
        {
            file.Position = Math.Max(0, file.Length - MaxHistoryBytes);
            feed.Begin(inMidLine: file.Position > 0);
            feed.Drain(file, isLive: false);
        }

        feed.EndWholeRecord();
        if (feed.WhatElse is { } other)
        {
            file.Dispose();
            throw new InputException($"{path} holds no records of 'araim run --format jsonl': {other}");
        }

        return file;
    }

    /// <summary>Returns when the file has been cut back or replaced, as when a log is rotated.</summary>
    private static void FollowFile(string path, FileStream file, RecordFeed feed)
    {
        using (file)
        {
            while (LengthAt(path) is var length && length >= file.Position && length <= file.Length)
            {
                feed.Drain(file, isLive: true);
                Thread.Sleep(FilePause);
            }
        }

        static long LengthAt(string path)
        {
            using FileStream named = OpenFile(path);
            return named.Length;
        }
    }

    private static FileStream OpenFile(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
}
