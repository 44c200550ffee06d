using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Processes;

/// <summary>Poisson parents, each with a Poisson number of offspring scattered about it. Parents lie beyond the window too.</summary>
/// <param name="scatter">Gaussian for the Thomas process, and a disc for Matérn's.</param>
internal sealed class NeymanScott(double kappa, double mu, SmoothingKernel scatter) : IPointProcess
{
    /// <summary>The box outside which a parent's offspring have less than a chance in a million to reach the window.</summary>
    public static Box Surroundings(Window window, SmoothingKernel scatter) =>
        window.Bounds.Grow(Math.Min(scatter.Reach, 5 * scatter.Sigma));

    public static Site Scatter(Site parent, SmoothingKernel scatter, RandomStream random)
    {
        double radius = scatter.Quantile(random.Uniform());
        (double sin, double cos) = Math.SinCos(Math.Tau * random.Uniform());
        return new(parent.X + radius * cos, parent.Y + radius * sin);
    }

    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation)
    {
        Box box = Surroundings(window, scatter);
        var events = new List<Site>();
        for (int parents = random.Poisson(kappa * box.Area); parents > 0; parents--)
        {
            Site parent = random.In(box);
            for (int offspring = random.Poisson(mu); offspring > 0; offspring--)
            {
                Site site = Scatter(parent, scatter, random);
                if (window.Contains(site))
                {
                    events.Add(site);
                }
            }
        }

        return new([.. events]);
    }
}

/// <summary>Poisson events of one type, each with one partner of the other at a Gaussian displacement (Diggle and Milne 1983).</summary>
internal sealed class LinkedPairs(double intensity, double scale) : IPointProcess
{
    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation)
    {
        var scatter = new SmoothingKernel(KernelShape.Gaussian, scale);
        Box box = NeymanScott.Surroundings(window, scatter);
        Site[] first = random.Poisson(intensity, box);
        Site[] second = Array.ConvertAll(first, site => NeymanScott.Scatter(site, scatter, random));
        return new([Array.FindAll(first, window.Contains), Array.FindAll(second, window.Contains)], 1);
    }
}
