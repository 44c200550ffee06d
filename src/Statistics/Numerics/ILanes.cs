namespace ActorGeo.Statistics.Numerics;

/// <summary>A vector of doubles. A kernel is written once against it, and compiled for each width.</summary>
/// <remarks>Loads and stores are unchecked: a kernel checks its spans' lengths before its loop.</remarks>
internal interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    double First { get; }

    static abstract implicit operator TSelf(double value);

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf Load(ref double source, nint offset);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Min(TSelf a, TSelf b);

    static abstract TSelf Max(TSelf a, TSelf b);

    static abstract TSelf Abs(TSelf a);

    static abstract TSelf Sqrt(TSelf a);

    static abstract TSelf Sin(TSelf a);

    /// <summary>Lane by lane, a &lt; b ? then : otherwise.</summary>
    static abstract TSelf IfLess(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    static abstract bool AnyLess(TSelf a, TSelf b);

    /// <summary>Moves the lowest bits of each lane into the place of the exponent.</summary>
    static abstract TSelf BitsToExponent(TSelf a);

    /// <summary>Of positive lanes, the biased exponent plus <see cref="Rounding.Shift"/>, which has it in the lowest bits.</summary>
    static abstract TSelf ExponentToBits(TSelf a);

    /// <summary>Stores the lanes whose key is at most the limit, side by side, and counts them. It may overwrite a whole vector.</summary>
    int StoreWhere(TSelf keys, TSelf limit, ref double destination, nint offset);

    void Store(ref double destination, nint offset);

    double Sum();
}
