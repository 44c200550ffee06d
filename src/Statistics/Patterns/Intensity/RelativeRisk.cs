using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>Kelsall and Diggle's (1995) log relative risk: ρ(u) = log(f(u) / g(u)), for the densities of cases and of controls.</summary>
/// <remarks>Both kernel estimates have one bandwidth, so their edge corrections cancel.</remarks>
internal static class RelativeRisk
{
    /// <summary>Of the kernel's peak: what one event adds 3σ away. With less from both types together, a place has no estimate.</summary>
    private const double LeastSupport = 1e-2;

    /// <summary>Of the kernel's peak: what one event adds 5σ away. A type's sum is raised to this, which keeps ρ finite.</summary>
    private const double LeastSum = 1e-6;

    /// <summary>Estimates ρ at sites in the window; NaN where no event is near.</summary>
    /// <param name="events">The cases, and then the controls.</param>
    public static double[] At(KernelEstimator estimator, Pattern events, Site[] sites, CancellationToken cancellation)
    {
        double peak = estimator.Kernel.Peak;
        double Density(double sum, Site[] type) => Math.Max(sum, LeastSum * peak) / type.Length;
        double LogRatio(double cases, double controls) =>
            cases + controls < LeastSupport * peak ? double.NaN : Math.Log(Density(cases, events.From) / Density(controls, events.To));

        double[] ofCases = estimator.Sums(events.From, sites, false, cancellation);
        double[] ofControls = estimator.Sums(events.To, sites, false, cancellation);
        return [.. ofCases.Zip(ofControls, LogRatio)];
    }

    /// <summary>The statistic of the test of a constant risk: the mean of ρ² over the events of both types.</summary>
    /// <remarks>Kelsall and Diggle integrate ρ² over the window, where the noise of its emptiest parts dominates.</remarks>
    public static double Departure(double[] atEvents) => atEvents.Average(risk => risk * risk);
}
