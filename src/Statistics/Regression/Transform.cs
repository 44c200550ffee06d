namespace ActorGeo.Statistics.Regression;

/// <summary>
/// A rising map from the data's scale to the formula's: (y^Power − Shift) / Divisor, or the logarithm when the power is 0.
/// </summary>
internal sealed record Transform(double Power, double Shift, double Divisor)
{
    public static Transform Identity { get; } = new(1, 0, 1);

    public static Transform Log { get; } = new(0, 0, 1);

    public static Transform Sqrt { get; } = new(0.5, 0, 1);

    public static Transform BoxCox(double lambda) => lambda == 0 ? Log : new(lambda, 1, lambda);

    public bool Accepts(double y) => this == Identity || y > 0 || (y == 0 && Power > 0);

    public double Apply(double y) =>
        this == Identity ? y
        : Power == 0 ? Math.Log(y)
        : (Math.Pow(y, Power) - Shift) / Divisor;

    /// <summary>
    /// Back on the data's scale. Values past the end of the transform's range go to that end: 0, or infinity for a negative
    /// power.
    /// </summary>
    public double Invert(double z) =>
        this == Identity ? z
        : Power == 0 ? Math.Exp(z)
        : Math.Pow(Math.Max(0, z * Divisor + Shift), 1 / Power);

    /// <summary>The threshold t for which Invert(z) &lt; y exactly when z &lt; t.</summary>
    public double Threshold(double y) => this == Identity || y > 0 ? Apply(y) : double.NegativeInfinity;
}
