using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Gibbs;

/// <summary>
/// Baddeley and van Lieshout's (1995) process: t is the share of the disc of radius r about u that other events' discs cover.
/// </summary>
/// <remarks>
/// The uncovered region is bounded by the free arcs of the new circle, and by the free arcs of the others that
/// lie inside it. Green's theorem gives its area exactly.
/// </remarks>
internal sealed class AreaInteraction(double radius) : Interaction(2 * radius, 1)
{
    /// <summary>Up to this many circles are kept on the stack, which spares nearly every step an allocation.</summary>
    private const int Stacked = 64;

    public override double Growth(IReadOnlyList<double> theta) => Math.Exp(Math.Max(0, theta[0]));

    [MethodImpl(Simd.Hot)]
    protected override void Add(in Candidate candidate, ReadOnlySpan<Neighbour> near, Span<double> statistics)
    {
        // Centres are relative to the candidate, which is the last, in units of the radius.
        int count = near.Length + 1;
        Span<Site> centres = count <= Stacked ? stackalloc Site[count] : new Site[count];
        for (int i = 0; i < near.Length; i++)
        {
            centres[i] = new((near[i].Site.X - candidate.Site.X) / radius, (near[i].Site.Y - candidate.Site.Y) / radius);
            if (centres[i] == default)
            {
                statistics[0] = 1;
                return;
            }
        }

        centres[^1] = default;
        double uncovered = 0;
        Span<double> starts = count <= Stacked ? stackalloc double[2 * count] : new double[2 * count];
        Span<double> ends = count <= Stacked ? stackalloc double[2 * count] : new double[2 * count];
        for (int circle = 0; circle < count; circle++)
        {
            uncovered += (circle == near.Length ? 1 : -1) * FreeArcs(centres, circle, starts, ends);
        }

        statistics[0] = Math.Clamp(1 - uncovered / Math.PI, 0, 1);
    }

    /// <summary>½∮(x dy − y dx) along a circle's arcs that no neighbour covers and, for a neighbour, that the candidate does.</summary>
    [MethodImpl(Simd.Hot)]
    private static double FreeArcs(ReadOnlySpan<Site> centres, int circle, Span<double> starts, Span<double> ends)
    {
        Site own = centres[circle];
        int hidden = 0;
        for (int other = 0; other < centres.Length; other++)
        {
            double distance = own.DistanceTo(centres[other]);
            bool isCandidate = other == centres.Length - 1;
            if (other < circle && distance == 0)
            {
                return 0;
            }

            if (distance > 0 && (distance < 2 || isCandidate))
            {
                double towards = Math.Atan2(centres[other].Y - own.Y, centres[other].X - own.X);
                double half = Math.Acos(Math.Min(1, distance / 2));

                // A neighbour hides the arc inside it, and the candidate the arc outside it. An arc that passes 2π is cut in two.
                double start = isCandidate ? towards + half : towards - half;
                double length = isCandidate ? Math.Tau - 2 * half : 2 * half;
                start += start < 0 ? Math.Tau : 0;
                starts[hidden] = start;
                ends[hidden] = start + length;
                hidden++;
                if (start + length > Math.Tau)
                {
                    starts[hidden] = 0;
                    ends[hidden] = start + length - Math.Tau;
                    hidden++;
                }
            }
        }

        starts[..hidden].Sort(ends[..hidden]);
        double sum = 0;
        double from = 0;
        for (int arc = 0; arc <= hidden; arc++)
        {
            double to = arc < hidden ? starts[arc] : Math.Tau;
            sum += to > from ? to - from + own.X * (Math.Sin(to) - Math.Sin(from)) - own.Y * (Math.Cos(to) - Math.Cos(from)) : 0;
            from = arc < hidden ? Math.Max(from, ends[arc]) : from;
        }

        return sum / 2;
    }
}
