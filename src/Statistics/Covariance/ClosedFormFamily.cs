using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>A correlation function that is cheap enough to evaluate directly.</summary>
internal interface ICorrelationFormula
{
    /// <summary>ρ(u), for u &gt; 0.</summary>
    static abstract T At<T>(T u, double shape)
        where T : struct, ILanes<T>;
}

internal sealed class ClosedFormFamily<TFormula>(string name, ShapeParameter? shape = null) : CorrelationFamily(name, shape)
    where TFormula : struct, ICorrelationFormula
{
    /// <summary>A formula is given at least this, since some take the logarithm of u or divide by it.</summary>
    private const double LeastU = 1e-100;

    public override double Correlation(double u, double shape) => u > 0 ? TFormula.At<PortableLanes>(u, shape).First : 1;

    public override ICorrelationKernel Bind(IReadOnlyList<double[]> distances, double leastPhi, double greatestShape) =>
        new Kernel([.. distances.Select(block => AlignedBuffer.Of([.. block.Select(h => double.IsNaN(h) ? -1 : h)]))]);

    public override ILagKernel ForLags(double shape) => new LagKernel(shape);

    private sealed class LagKernel(double shape) : ILagKernel
    {
        public ILagKernel Reshape(double other) => new LagKernel(other);

        public void Add(in Lags lags, in Metric metric, double scale, Span<double> destination)
        {
            if (Simd.IsWide)
            {
                Add<WideLanes>(lags, metric, scale, destination);
            }
            else
            {
                Add<PortableLanes>(lags, metric, scale, destination);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Add<T>(in Lags lags, in Metric metric, double scale, Span<double> destination)
            where T : struct, ILanes<T>
        {
            int length = Simd.Pad(destination.Length);
            ScaledLags scaled = lags.Under(metric, length);
            ref double to = ref Simd.Start(destination, length);
            for (nint i = 0; i < length; i += T.Count)
            {
                T u = T.Sqrt(scaled.SquaredLengths<T>(i));
                T correlation = T.IfLess(0.0, u, TFormula.At(T.Max(u, LeastU), shape), 1.0);
                T.MultiplyAdd(correlation, scale, T.Load(ref to, i)).Store(ref to, i);
            }
        }
    }

    /// <param name="blocks">The distances, negative where the result is to be zero.</param>
    private sealed class Kernel(AlignedBuffer[] blocks) : ICorrelationKernel
    {
        private double _phi;
        private double _shape;
        private double _scale;

        public void Set(double phi, double shape, double scale)
        {
            _phi = phi;
            _shape = shape;
            _scale = scale;
        }

        public void Fill(int block, Span<double> destination)
        {
            if (Simd.IsWide)
            {
                Fill<WideLanes>(blocks[block], destination);
            }
            else
            {
                Fill<PortableLanes>(blocks[block], destination);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Fill<T>(AlignedBuffer distances, Span<double> destination)
            where T : struct, ILanes<T>
        {
            ref double from = ref distances.Start;
            ref double to = ref Simd.Start(destination, distances.Length);
            for (int i = 0; i < distances.Length; i += T.Count)
            {
                T h = T.Load(ref from, i);
                T correlation = T.IfLess(0.0, h, TFormula.At(T.Max(h * _phi, LeastU), _shape), 1.0);
                T.IfLess(h, 0.0, 0.0, correlation * _scale).Store(ref to, i);
            }
        }
    }
}
