using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Receiver.Reporting.Tables;

/// <summary>A list in fixed memory. It holds the pages that were loaded last, and the others wait in a <see cref="SpillFile"/>.</summary>
internal sealed class SpilledList<T>(int maxPages = 64) : IReadOnlyList<T>
    where T : unmanaged
{
    private const int PageBytes = 32 << 10;

    private static readonly int PerPage = PageBytes / Unsafe.SizeOf<T>();

    private readonly Dictionary<int, Page> _pages = [];
    private readonly Queue<Page> _byAge = [];
    private readonly SpillFile _file = new();
    private Page? _last;

    public int Count { get; private set; }

    /// <exception cref="Files.InputException">The file cannot be used.</exception>
    public T this[int index]
    {
        get => PageOf(index).Items[index % PerPage];
        set
        {
            Page page = PageOf(index);
            (page.Items[index % PerPage], page.IsChanged) = (value, true);
        }
    }

    /// <inheritdoc cref="this"/>
    public void Add(in T item)
    {
        if (Count % PerPage == 0)
        {
            Admit(Vacate(), Count / PerPage);
        }

        this[Count++] = item;
    }

    public IEnumerator<T> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
        {
            yield return this[index];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private Page PageOf(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
        int number = index / PerPage;
        if (_last?.Number != number && !_pages.TryGetValue(number, out _last))
        {
            Page page = Vacate();
            _file.Read((long)number * PageBytes, page.Bytes);
            Admit(page, number);
        }

        return _last!;
    }

    private Page Vacate()
    {
        if (_byAge.Count < maxPages)
        {
            return new Page();
        }

        Page oldest = _byAge.Peek();
        if (oldest.IsChanged)
        {
            _file.Write((long)oldest.Number * PageBytes, oldest.Bytes);
        }

        _pages.Remove(_byAge.Dequeue().Number);
        return oldest;
    }

    private void Admit(Page page, int number)
    {
        (page.Number, page.IsChanged, _last) = (number, false, page);
        _pages.Add(number, page);
        _byAge.Enqueue(page);
    }

    private sealed class Page
    {
        public T[] Items { get; } = new T[PerPage];

        public Span<byte> Bytes => MemoryMarshal.AsBytes(Items.AsSpan());

        public int Number { get; set; }

        public bool IsChanged { get; set; }
    }
}
