using ActorGeo.Statistics.Geometry;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Randomness;

/// <summary>Draws that point processes need. Stored units rely on how each uses its stream.</summary>
internal static class Sampler
{
    /// <summary>Uniform on the numbers below <paramref name="count"/>.</summary>
    public static int Below(this RandomStream random, int count) => (int)(random.Uniform() * count);

    public static Site In(this RandomStream random, Box box) =>
        new(box.X.Low + box.X.Width * random.Uniform(), box.Y.Low + box.Y.Width * random.Uniform());

    public static Site In(this RandomStream random, Grid grid, int cell) =>
        new(
            grid.Left + (cell % grid.Columns + random.Uniform()) * grid.CellWidth,
            grid.Top - (cell / grid.Columns + random.Uniform()) * grid.CellHeight
        );

    /// <summary>A homogeneous Poisson pattern, in random order.</summary>
    public static Site[] Poisson(this RandomStream random, double intensity, Box box) =>
        [.. Enumerable.Range(0, random.Poisson(intensity * box.Area)).Select(_ => random.In(box))];

    /// <summary>By inversion: from zero upwards for a small mean, and outwards from the mode for a large one.</summary>
    public static int Poisson(this RandomStream random, double mean)
    {
        int low = mean < 30 ? 0 : (int)mean,
            high = low;
        double down = Math.Exp(low == 0 ? -mean : low * Math.Log(mean) - mean - SpecialFunctions.FactorialLn(low)),
            up = down;
        double rest = random.Uniform() - up;
        while (rest > 0 && up > 1e-20)
        {
            rest -= up *= mean / ++high;
            if (rest > 0 && low > 0 && (rest -= down *= low-- / mean) <= 0)
            {
                return low;
            }
        }

        return high;
    }
}
