namespace ActorGeo.Statistics.Numerics;

/// <summary>A closed interval. As a uniform prior, one of no width fixes its parameter.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public bool IsPoint => Low == High;

    public double Width => High - Low;

    public double Middle => (Low + High) / 2;

    /// <summary>The least and greatest of the values that are not NaN.</summary>
    public static Interval Of(IEnumerable<double> values)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        foreach (double value in values)
        {
            low = double.MinNumber(low, value);
            high = double.MaxNumber(high, value);
        }

        return new(low, high);
    }

    /// <summary>The least interval that holds both.</summary>
    public Interval Join(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public double Clamp(double value) => Math.Clamp(value, Low, High);

    public bool Contains(double value) => Low <= value && value <= High;
}
