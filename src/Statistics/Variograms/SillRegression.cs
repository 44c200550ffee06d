using System.Numerics;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The least-squares problem for the free sills of one variogram, once every other parameter is set.</summary>
/// <param name="columns">Each free structure's weighted semivariances, for a sill of 1.</param>
/// <param name="target">The weighted sample variogram, less the structures whose sill is fixed.</param>
internal sealed class SillRegression(double[][] columns, double[] target)
{
    /// <summary>Coordinate descent is slow where two structures are nearly alike, and a round costs little.</summary>
    private const int MostRounds = 20_000;

    /// <summary>A relative change below this is near to rounding error.</summary>
    private const double Tolerance = 1e-12;

    private readonly double[,] _gram = SillMatrix.Of(columns.Length, (s, t) => Vectors.Dot(columns[s], columns[t]));
    private readonly double[] _moments = Array.ConvertAll(columns, column => Vectors.Dot(column, target));

    /// <summary>
    /// Goulard and Voltz's algorithm: each structure in turn takes the valid matrix that best fits what the others leave.
    /// </summary>
    /// <remarks>
    /// Where the variograms' weights differ, as when a response is missing at some sites, this is a projected gradient step whose length
    /// suits the most heavily weighted one, so that the loss still falls each time.
    /// </remarks>
    /// <param name="problems">For each two responses a ≤ b, scaled to comparable sizes.</param>
    public static double[][,] Coregionalise(SillRegression[,] problems, int structures, CancellationToken cancellation)
    {
        int responses = problems.GetLength(0);
        double[][] direct = [.. Enumerable.Range(0, responses).Select(a => problems[a, a].Solve().Sills)];
        double[][,] sills = [.. Enumerable.Range(0, structures).Select(s => SillMatrix.Of(responses, (a, b) => a == b ? direct[a][s] : 0))];

        // One response is solved already.
        double change = responses > 1 ? 1 : 0;
        for (int round = 0; round < MostRounds && change > Tolerance; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            change = 0;
            for (int s = 0; s < structures; s++)
            {
                double[,] old = sills[s];
                double curvature = Math.Max(problems.OfType<SillRegression>().Max(problem => problem._gram[s, s]), double.Epsilon);
                double NegativeGradient(int a, int b) =>
                    problems[a, b]._moments[s] - sills.Select((sill, t) => problems[a, b]._gram[s, t] * sill[a, b]).Sum();
                sills[s] = SillMatrix.Project(SillMatrix.Of(responses, (a, b) => old[a, b] + NegativeGradient(a, b) / curvature));
                change = Math.Max(change, RelativeChange(old, sills[s]));
            }
        }

        return sills;
    }

    /// <summary>Non-negative least squares, by trying every set of structures. Of equal fits, the earlier set wins.</summary>
    public (double[] Sills, double Loss) Solve()
    {
        double[] best = new double[columns.Length];
        double least = Vectors.Dot(target, target);
        for (int set = 1; set < 1 << columns.Length; set++)
        {
            if (SolveFor(set) is not { } sills)
            {
                continue;
            }

            double loss = Loss(sills);
            if (loss < least * (1 - Tolerance))
            {
                best = sills;
                least = loss;
            }
        }

        return (best, least);
    }

    private static double RelativeChange(double[,] before, double[,] after)
    {
        double[] entries = [.. after.Cast<double>()];
        return entries.Zip(before.Cast<double>(), (x, y) => Math.Abs(x - y)).Max() / Math.Max(entries.Max(), double.Epsilon);
    }

    /// <summary>Solves the normal equations of the structures whose bits are set; null if singular, or if a sill is negative.</summary>
    private double[]? SolveFor(int set)
    {
        int order = BitOperations.PopCount((uint)set);
        int[] members = [.. Enumerable.Range(0, columns.Length).Where(s => (set >> s & 1) == 1)];
        double[] gram = new double[order * order];
        double[] solution = Array.ConvertAll(members, s => _moments[s]);
        double[] sills = new double[columns.Length];
        for (int i = 0; i < gram.Length; i++)
        {
            gram[i] = _gram[members[i / order], members[i % order]];
        }

        if (!SmallCholesky.TryFactorise(gram, order))
        {
            return null;
        }

        SmallCholesky.SolveLower(gram, order, solution);
        SmallCholesky.SolveUpper(gram, order, solution);
        for (int i = 0; i < order; i++)
        {
            sills[members[i]] = solution[i];
        }

        return Array.TrueForAll(solution, sill => sill >= 0) ? sills : null;
    }

    private double Loss(double[] sills)
    {
        double[] rest = [.. target];
        for (int s = 0; s < sills.Length; s++)
        {
            Vectors.AddScaled(rest, -sills[s], columns[s]);
        }

        return Vectors.Dot(rest, rest);
    }
}
