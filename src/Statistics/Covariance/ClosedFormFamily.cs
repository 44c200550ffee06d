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
    public override double Correlation(double u, double shape) => u > 0 ? TFormula.At<PortableLanes>(u, shape).First : 1;

    public override ICorrelationKernel Bind(IReadOnlyList<double[]> distances, double leastPhi, double greatestShape) =>
        new Kernel([.. distances.Select(block => AlignedBuffer.Of([.. block.Select(h => double.IsNaN(h) ? -1 : h)]))]);

    public override ILagKernel ForLags(double shape) => new LagKernel(shape);

    private sealed class LagKernel(double shape) : ILagKernel
    {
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
        private void Add<T>(in Lags lags, Metric metric, double scale, Span<double> destination)
            where T : struct, ILanes<T>
        {
            int length = Simd.Pad(destination.Length);
            ref double x = ref Simd.Start(lags.X, length),
                y = ref Simd.Start(lags.Y, length),
                to = ref Simd.Start(destination, length);
            T x0 = lags.Origin.X,
                y0 = lags.Origin.Y;
            for (nint i = 0; i < length; i += T.Count)
            {
                T u = T.Sqrt(metric.SquaredLength(T.Load(ref x, i) - x0, T.Load(ref y, i) - y0));
                T correlation = T.IfLess(0.0, u, TFormula.At(T.Max(u, 1e-100), shape), 1.0);
                T.MultiplyAdd(correlation, scale, T.Load(ref to, i)).Store(ref to, i);
            }
        }
    }

    /// <param name="blocks">The distances, negative where the result is to be zero.</param>
    private sealed class Kernel(AlignedBuffer[] blocks) : ICorrelationKernel
    {
        private double _phi,
            _shape,
            _scale;

        public void Set(double phi, double shape, double scale) => (_phi, _shape, _scale) = (phi, shape, scale);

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
            ref double from = ref distances.Start,
                to = ref Simd.Start(destination, distances.Length);
            for (int i = 0; i < distances.Length; i += T.Count)
            {
                T h = T.Load(ref from, i);
                T correlation = T.IfLess(0.0, h, TFormula.At(T.Max(h * _phi, 1e-100), _shape), 1.0);
                T.IfLess(h, 0.0, 0.0, correlation * _scale).Store(ref to, i);
            }
        }
    }
}
