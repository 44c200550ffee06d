using ActorGeo.Statistics.Geometry;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Randomness;

/// <summary>Draws that point processes need. Stored units rely on how each uses its stream.</summary>
internal static class Sampler
{
    /// <summary>Below this mean, a search from zero takes few steps, and needs no factorial to start.</summary>
    private const double SmallMean = 30;

    /// <summary>Rounding can leave the probabilities' sum short of a uniform number, so a search ends at a term this small.</summary>
    private const double NegligibleProbability = 1e-20;

    /// <summary>A uniform choice among the numbers below <paramref name="count"/>.</summary>
    public static int Below(this RandomStream random, int count) => (int)(random.Uniform() * count);

    /// <summary>A uniform site in a box.</summary>
    public static Site In(this RandomStream random, Box box)
    {
        double x = box.X.Low + box.X.Width * random.Uniform();
        double y = box.Y.Low + box.Y.Width * random.Uniform();
        return new(x, y);
    }

    /// <summary>A uniform site in a cell of a grid.</summary>
    public static Site In(this RandomStream random, Grid grid, int cell)
    {
        double column = cell % grid.Columns + random.Uniform();
        double row = cell / grid.Columns + random.Uniform();
        return new(grid.Left + column * grid.CellWidth, grid.Top - row * grid.CellHeight);
    }

    /// <summary>A homogeneous Poisson pattern, in random order.</summary>
    public static Site[] Poisson(this RandomStream random, double intensity, Box box)
    {
        int count = random.Poisson(intensity * box.Area);
        return [.. Enumerable.Range(0, count).Select(_ => random.In(box))];
    }

    /// <summary>A Poisson count, by inversion: the probabilities P(k) = μᵏ e^(−μ) / k! are taken from one uniform number in turn.</summary>
    /// <remarks>For a large mean the search goes out from the mode, to each side in turn, and so takes about √μ steps.</remarks>
    public static int Poisson(this RandomStream random, double mean)
    {
        int start = mean < SmallMean ? 0 : (int)mean;
        double atStart = Math.Exp(start == 0 ? -mean : start * Math.Log(mean) - mean - SpecialFunctions.FactorialLn(start));
        int low = start;
        int high = start;
        double atLow = atStart;
        double atHigh = atStart;
        double rest = random.Uniform() - atStart;
        while (rest > 0 && atHigh > NegligibleProbability)
        {
            // P(k + 1) = P(k) μ / (k + 1).
            high++;
            atHigh *= mean / high;
            rest -= atHigh;
            if (rest > 0 && low > 0)
            {
                // P(k − 1) = P(k) k / μ.
                atLow *= low / mean;
                low--;
                rest -= atLow;
                if (rest <= 0)
                {
                    return low;
                }
            }
        }

        return high;
    }
}
