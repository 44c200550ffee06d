using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>Evaluates one family on fixed blocks of lags, whose lengths change with the anisotropy from one use to the next.</summary>
/// <param name="x">With <paramref name="y"/>, the lags. NaN marks a place that gets zero.</param>
internal sealed class AnisotropicKernel(CorrelationFamily family, double[][] x, double[][] y) : ICorrelationKernel
{
    private readonly AlignedBuffer[] _x = Array.ConvertAll(x, block => Map(block, lag => double.IsNaN(lag) ? 0 : lag));
    private readonly AlignedBuffer[] _y = Array.ConvertAll(y, block => Map(block, lag => double.IsNaN(lag) ? 0 : lag));
    private readonly AlignedBuffer[] _absent = Array.ConvertAll(x, block => Map(block, lag => double.IsNaN(lag) ? 1 : 0));
    private ILagKernel? _kernel;
    private Metric _metric;
    private double _scale;

    /// <summary>It takes effect with the next <see cref="Set"/>.</summary>
    public Metric Anisotropy { get; set; } = Metric.Plain;

    public void Set(double phi, double shape, double scale)
    {
        _kernel = _kernel?.Reshape(shape) ?? family.ForLags(shape);
        _metric = new(phi * Anisotropy.AlongX, phi * Anisotropy.AlongY, phi * Anisotropy.AcrossX, phi * Anisotropy.AcrossY);
        _scale = scale;
    }

    public void Fill(int block, Span<double> destination)
    {
        // An absent place has a lag of zero, whose correlation of exactly 1 cancels the value that it starts from.
        Span<double> values = destination[.._absent[block].Length];
        values.Clear();
        Vectors.AddScaled(values, -_scale, _absent[block].Span);
        _kernel!.Add(new Lags(_x[block].Span, _y[block].Span, default), _metric, _scale, values);
    }

    private static AlignedBuffer Map(double[] block, Converter<double, double> value) => AlignedBuffer.Of(Array.ConvertAll(block, value));
}
