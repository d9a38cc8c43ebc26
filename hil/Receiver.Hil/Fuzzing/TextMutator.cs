using System.Text;
using Receiver.Simulation;

namespace Receiver.Hil.Fuzzing;

/// <summary>Damages a text file in the ways that editors, transfers and careless programs do, and in some that they do not.</summary>
internal sealed class TextMutator(SeededNoise noise)
{
    private const int MaxEdits = 3;
    private const string Characters = "0123456789 0123456789 -+.eED&>,:=\"'[]{}#\\\t\n\r\0GECR\u00e9\u2212\ufeff";

    private static readonly string[] Numbers = ["0", "-1", "999", "1e999", "-1e308", "1e-320", "NaN", "inf", "2147483648",
        "9223372036854775807", "null", "true", "\"\"", "[]", "{}", "0.999999"];

    public byte[] Mutate(string text)
    {
        for (int edits = 1 + noise.Below(MaxEdits); edits > 0 && text.Length > 0; edits--)
        {
            text = Edit(text);
        }

        byte[] bytes = Encoding.UTF8.GetBytes(text);
        if (bytes.Length > 0 && noise.Below(16) == 0)
        {
            bytes[noise.Below(bytes.Length)] = (byte)noise.NextBits();
        }

        return bytes;
    }

    /// <summary>For a file that is no text: it changes bytes, the first ones most often, or cuts the file.</summary>
    public byte[] Mutate(byte[] intact)
    {
        const int HeaderBytes = 64;
        byte[] bytes = noise.Below(8) == 0 ? intact[..(1 + noise.Below(intact.Length))] : [.. intact];
        for (int edits = 1 + noise.Below(MaxEdits); edits > 0; edits--)
        {
            bytes[noise.Below(noise.Below(2) == 0 ? bytes.Length : Math.Min(HeaderBytes, bytes.Length))] = (byte)noise.NextBits();
        }

        return bytes;
    }

    private string Edit(string text)
    {
        int at = noise.Below(text.Length);
        int lineStart = text.LastIndexOf('\n', at) + 1;
        int lineEnd = text.IndexOf('\n', lineStart) is >= 0 and var end ? end + 1 : text.Length;
        string character = Characters.Substring(noise.Below(Characters.Length), 1);
        return noise.Below(10) switch
        {
            0 or 1 => text.Remove(at, 1).Insert(at, character),
            2 => text.Insert(at, character),
            3 => text.Remove(at, Math.Min(1 + noise.Below(20), text.Length - at)),
            4 => text.Remove(lineStart, lineEnd - lineStart),
            5 => text.Insert(text.LastIndexOf('\n', noise.Below(text.Length)) + 1, text[lineStart..lineEnd]),
            6 => text[..at],
            _ => ReplaceNumber(text, at),
        };
    }

    /// <summary>Keeps the width where it can, so that fixed columns still line up.</summary>
    private string ReplaceNumber(string text, int at)
    {
        int start = text.AsSpan(at).IndexOfAnyInRange('0', '9') is >= 0 and var skipped ? at + skipped : at;
        int end = start;
        while (start > 0 && (char.IsAsciiDigit(text[start - 1]) || text[start - 1] == '.'))
        {
            start--;
        }

        while (end < text.Length && (char.IsAsciiDigit(text[end]) || text[end] is '.' or 'E' or 'e' or '+' or '-'))
        {
            end++;
        }

        return text[..start] + Numbers[noise.Below(Numbers.Length)].PadLeft(end - start) + text[end..];
    }
}
