using System.Runtime.CompilerServices;

namespace ActorGeo.Statistics.Regression;

/// <summary>
/// A rising map from the data's scale to the formula's: z = (g(y + Offset) − Shift) / Divisor. g raises to <paramref name="Power"/>,
/// or is the logarithm when that is 0.
/// </summary>
/// <param name="IsLinear">Whether g is the identity on the whole line. Under any power, 1 included, y + Offset ends at zero.</param>
internal sealed record Transform(double Power, double Shift, double Divisor, double Offset = 0, bool IsLinear = false)
{
    public static Transform Identity { get; } = new(1, 0, 1, IsLinear: true);

    public static Transform Log { get; } = Identity.Logarithm();

    public static Transform Sqrt { get; } = Identity.RaisedTo(0.5);

    /// <summary>log(y / (1 − y)), of a probability.</summary>
    public static Transform Logit { get; } = Log with { IsLogit = true };

    public bool IsLogit { get; init; }

    /// <summary>The lower end of the data's scale.</summary>
    public double Floor => IsLinear ? double.NegativeInfinity : 0 - Offset;

    /// <summary>Under a negative power the inverse has a pole, so a normal z gives y neither a mean nor a variance.</summary>
    public bool HasMoments => Power >= 0;

    public static Transform BoxCox(double lambda) => Identity.BoxCoxed(lambda);

    /// <summary>z + c.</summary>
    public Transform Plus(double c) => this with { Shift = Shift - c * Divisor };

    /// <summary>z / c, for c above zero.</summary>
    public Transform Over(double c) => this with { Divisor = Divisor * c };

    /// <summary>log z, of a linear z.</summary>
    public Transform Logarithm() => new(0, Math.Log(Divisor), 1, Offset: 0 - Shift);

    /// <summary>z^p, of a linear z, for p above zero.</summary>
    public Transform RaisedTo(double p) => new(p, 0, Math.Pow(Divisor, p), Offset: 0 - Shift);

    /// <summary>(z^λ − 1) / λ, of a linear z; at λ = 0, its limit log z (Box and Cox 1964).</summary>
    public Transform BoxCoxed(double lambda) =>
        lambda == 0 ? Logarithm() : new(lambda, Math.Pow(Divisor, lambda), lambda * Math.Pow(Divisor, lambda), Offset: 0 - Shift);

    public bool Accepts(double y) => (y > Floor || (y == Floor && Power > 0)) && !(IsLogit && y >= 1);

    public double Apply(double y)
    {
        double g =
            IsLinear ? y
            : IsLogit ? Math.Log(y / Math.Max(0, 1 - y))
            : Power == 0 ? Math.Log(y + Offset)
            : Math.Pow(y + Offset, Power);
        return (g - Shift) / Divisor;
    }

    /// <summary>log dz/dy, which turns a log density of z into one of y. It is not finite at the floor of a power.</summary>
    public double LogSlope(double y) =>
        IsLinear || Power == 1
            ? -Math.Log(Divisor)
            : (Power - 1) * Math.Log(y + Offset) + Math.Log((Power == 0 ? 1 : Power) / Divisor);

    /// <summary>
    /// Back on the data's scale. Values past the end of the transform's range go to that end: the floor, or infinity for a negative
    /// power.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Invert(double z)
    {
        double g = z * Divisor + Shift;
        return IsLinear ? g
            : IsLogit ? 1 / (1 + Math.Exp(-g))
            : Power == 0 ? Math.Exp(g) - Offset
            : Math.Pow(Math.Max(0, g), 1 / Power) - Offset;
    }

    /// <summary>The threshold t for which Invert(z) &lt; y exactly when z &lt; t.</summary>
    public double Threshold(double y) => y > Floor ? Apply(y) : double.NegativeInfinity;
}
