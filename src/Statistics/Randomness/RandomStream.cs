using System.Runtime.CompilerServices;

namespace ActorGeo.Statistics.Randomness;

/// <summary>Random numbers that depend on a key alone, such as (seed, stage, unit).</summary>
/// <remarks>
/// The n-th number is a hash of the key and n: the SplitMix64 generator of Steele, Lea and Flood (2014), with each stream's
/// origin and increment drawn from its key. Stored results rely on the sequence, so it must never change.
/// </remarks>
internal sealed class RandomStream
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private readonly ulong _key;
    private readonly ulong _increment;
    private ulong _counter;

    public RandomStream(long seed)
        : this(Mix((ulong)seed + Golden)) { }

    private RandomStream(ulong key)
    {
        _key = key;
        _counter = key;

        // An odd increment takes the counter through every value before it repeats.
        _increment = Mix(key ^ Golden) | 1;
    }

    /// <summary>The stream whose key is this one's followed by <paramref name="index"/>, however much of this one was used.</summary>
    public RandomStream Split(long index) => new(Mix(_key + Mix(((ulong)index + 1) * Golden)));

    /// <summary>This stream, from its start.</summary>
    public RandomStream Rewound() => new(_key);

    /// <summary>A uniform number, strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform()
    {
        _counter += _increment;

        // The middle of one of 2⁵² equal cells is exact in a double, and is neither 0 nor 1.
        ulong cell = Mix(Mix(_counter) ^ _key) >> 12;
        return (cell + 0.5) / (1UL << 52);
    }

    /// <summary>Standard normal, by Box and Muller's transform.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(Uniform())) * Math.Cos(Math.Tau * Uniform());

    /// <summary>The numbers below <paramref name="count"/> in random order, by the Fisher-Yates shuffle.</summary>
    public int[] Permutation(int count)
    {
        int[] order = new int[count];
        for (int i = 0; i < count; i++)
        {
            int j = (int)(Uniform() * (i + 1));
            order[i] = order[j];
            order[j] = i;
        }

        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
