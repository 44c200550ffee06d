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
