using System.Numerics;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The least-squares problem for the free sills of one variogram, once every other parameter is set.</summary>
/// <param name="columns">Each free structure's weighted semivariances, for a sill of 1.</param>
/// <param name="target">The weighted sample variogram, less the structures whose sill is fixed.</param>
internal sealed class SillRegression(double[][] columns, double[] target)
{
    private readonly double[,] _gram = SillMatrix.Of(columns.Length, (s, t) => Vectors.Dot(columns[s], columns[t]));
    private readonly double[] _moments = Array.ConvertAll(columns, column => Vectors.Dot(column, target));

    /// <summary>
    /// Goulard and Voltz's algorithm: each structure in turn takes the valid matrix that best fits what the others leave.
    /// </summary>
    /// <remarks>
    /// Where the variograms' weights differ, as when a response is missing at some sites, the step is that of the heaviest, so
    /// that the loss still falls each time.
    /// </remarks>
    /// <param name="problems">For each two responses a ≤ b, scaled to comparable sizes.</param>
    public static double[][,] Coregionalise(SillRegression[,] problems, int structures, CancellationToken cancellation)
    {
        int responses = problems.GetLength(0);
        double[][] direct = [.. Enumerable.Range(0, responses).Select(a => problems[a, a].Solve().Sills)];
        double[][,] sills = [.. Enumerable.Range(0, structures).Select(s => SillMatrix.Of(responses, (a, b) => a == b ? direct[a][s] : 0))];
        double change = responses > 1 ? 1 : 0;
        for (int round = 0; round < 20_000 && change > 1e-12; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            change = 0;
            for (int s = 0; s < structures; s++)
            {
                double[,] old = sills[s];
                double heaviest = Math.Max(problems.OfType<SillRegression>().Max(problem => problem._gram[s, s]), double.Epsilon);
                double Pull(int a, int b) =>
                    problems[a, b]._moments[s] - sills.Select((sill, t) => problems[a, b]._gram[s, t] * sill[a, b]).Sum();
                sills[s] = SillMatrix.Project(SillMatrix.Of(responses, (a, b) => old[a, b] + Pull(a, b) / heaviest));
                double[] now = [.. sills[s].Cast<double>()];
                change = Math.Max(
                    change,
                    now.Zip(old.Cast<double>(), (x, y) => Math.Abs(x - y)).Max() / Math.Max(now.Max(), double.Epsilon)
                );
            }
        }

        return sills;
    }

    /// <summary>The best sills that are not negative, by trying every set of structures. Of equal fits, the earlier set wins.</summary>
    public (double[] Sills, double Loss) Solve()
    {
        (double[] best, double least) = (new double[columns.Length], Vectors.Dot(target, target));
        for (int set = 1; set < 1 << columns.Length; set++)
        {
            if (SolveFor(set) is { } sills && Loss(sills) is double loss && loss < least * (1 - 1e-12))
            {
                (best, least) = (sills, loss);
            }
        }

        return (best, least);
    }

    private double[]? SolveFor(int set)
    {
        int order = BitOperations.PopCount((uint)set);
        int[] members = [.. Enumerable.Range(0, columns.Length).Where(s => (set >> s & 1) == 1)];
        double[] gram = new double[order * order],
            solution = Array.ConvertAll(members, s => _moments[s]),
            sills = new double[columns.Length];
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
