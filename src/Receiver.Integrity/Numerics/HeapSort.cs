namespace Receiver.Integrity.Numerics;

/// <summary>Sorts in place in n log n steps at worst. The library's sort allocates a helper on its first use.</summary>
internal static class HeapSort
{
    public static void Sort(Span<ulong> keys)
    {
        for (int root = (keys.Length / 2) - 1; root >= 0; root--)
        {
            SiftDown(keys, root);
        }

        for (int last = keys.Length - 1; last > 0; last--)
        {
            (keys[0], keys[last]) = (keys[last], keys[0]);
            SiftDown(keys[..last], 0);
        }
    }

    private static void SiftDown(Span<ulong> heap, int parent)
    {
        ulong key = heap[parent];
        for (int child = (2 * parent) + 1; child < heap.Length; child = (2 * parent) + 1)
        {
            child += child + 1 < heap.Length && heap[child + 1] > heap[child] ? 1 : 0;
            if (heap[child] <= key)
            {
                break;
            }

            heap[parent] = heap[child];
            parent = child;
        }

        heap[parent] = key;
    }
}
