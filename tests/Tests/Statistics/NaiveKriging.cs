using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Tests.Statistics;

/// <summary>Kriging in its textbook form, with semivariances and Lagrange multipliers. It shares no code with the kernels.</summary>
internal static class NaiveKriging
{
    public static TheoryData<string> Families => [.. StructureFamily.All.Where(family => !family.IsNoise).Select(family => family.Name)];

    public static Structure Of(string family, double sill, double range = 1, double shape = 1) =>
        new(
            StructureFamily.Find(family),
            new[,]
            {
                { sill },
            },
            range,
            shape
        );

    /// <summary>A nugget and an anisotropic structure, for sites in the unit square.</summary>
    public static CovarianceModel Model(string family, double nugget = 0.1) =>
        new([
            Of("nugget", nugget),
            Of(
                family,
                1,
                family is "linear" or "power" ? 1
                    : family == "wave" ? 0.08
                    : 0.35,
                family is "matern" or "power" or "powered-exponential" ? 1.4 : 1
            ) with
            {
                Azimuth = 30,
                Ratio = 0.6,
            },
        ]);

    /// <summary>Without white noise.</summary>
    public static double Gamma(CovarianceModel model, int a, int b, Site p, Site q) =>
        model.Structures.Sum(s =>
        {
            (double dx, double dy, double angle) = (p.X - q.X, p.Y - q.Y, s.Azimuth * Math.PI / 180);
            double u =
                    double.Hypot(dx * Math.Sin(angle) + dy * Math.Cos(angle), (dx * Math.Cos(angle) - dy * Math.Sin(angle)) / s.Ratio)
                    / s.Range,
                v = Math.Min(u, 1);
            return s.Sill[a, b]
                * s.Family.Name switch
                {
                    "nugget" or "error" => 0,
                    "exponential" => 1 - Math.Exp(-u),
                    "gaussian" => 1 - Math.Exp(-u * u),
                    "powered-exponential" => 1 - Math.Exp(-Math.Pow(u, s.Shape)),
                    "matern" => 1 - Naive.Matern(u, s.Shape),
                    "spherical" => 1.5 * v - 0.5 * v * v * v,
                    "pentaspherical" => (15 * v - 10 * Math.Pow(v, 3) + 3 * Math.Pow(v, 5)) / 8,
                    "circular" => 2 / Math.PI * (v * Math.Sqrt(1 - v * v) + Math.Asin(v)),
                    "rational-quadratic" => u * u / (1 + u * u),
                    "wave" => u > 0 ? 1 - Math.Sin(u) / u : 0,
                    _ => Math.Pow(u, s.Shape),
                };
        });

    /// <summary>Random values with a trend in x. Every response but the first is missing from a third of the rows.</summary>
    public static Observations Data(int count, int responses, Random random)
    {
        Site[] sites = Naive.Sites(count, random);
        double[][] design = Targets(sites, 1).Design[0];
        return new(
            sites,
            [
                .. Enumerable
                    .Range(0, responses)
                    .Select(a => new ObservedResponse(
                        [.. sites.Select((s, i) => a > 0 && i % 3 == 0 ? double.NaN : Math.Sin(5 * s.Y) + s.X + random.NextDouble())],
                        design,
                        0.7
                    )),
            ]
        );
    }

    public static KrigingTargets Targets(Site[] sites, int responses, Quantity quantity = Quantity.Value) =>
        new(
            sites,
            [
                .. Enumerable.Repeat<double[][]>(
                    [
                        [.. sites.Select(_ => 1.0)],
                        [.. sites.Select(site => site.X)],
                    ],
                    responses
                ),
            ],
            quantity
        );

    /// <summary>Universal cokriging of the first response at a site that is not in the data, from each response's nearest rows.</summary>
    public static (double Mean, double Sd) Predict(Observations data, CovarianceModel model, Site target, int neighbours = int.MaxValue)
    {
        (int A, int Row)[] used =
        [
            .. data.Responses.SelectMany(
                (r, a) => r.Rows().OrderBy(row => data.Sites[row].DistanceTo(target)).Take(neighbours).Select(row => (a, row))
            ),
        ];
        int n = used.Length,
            size = n + 2 * data.Responses.Length;
        double Trend(int a, Site site, int column) =>
            column / 2 != a ? 0
            : column % 2 == 0 ? 1
            : site.X;
        double Between(int i, int j) =>
            Gamma(model, used[i].A, used[j].A, data.Sites[used[i].Row], data.Sites[used[j].Row])
            + (used[i].Row == used[j].Row ? 0 : model.SillOf(StructureKind.Nugget, used[i].A, used[j].A));
        Matrix<double> left = Matrix<double>.Build.Dense(size, size, (i, j) => Math.Max(i, j) < n ? Between(i, j)
            : Math.Min(i, j) < n ? Trend(used[Math.Min(i, j)].A, data.Sites[used[Math.Min(i, j)].Row], Math.Max(i, j) - n)
            : 0);
        Vector<double> right = Vector<double>.Build.Dense(size, i =>
            i < n
                ? Gamma(model, 0, used[i].A, target, data.Sites[used[i].Row]) + model.SillOf(StructureKind.Nugget, 0, used[i].A)
                : Trend(0, target, i - n)
        );
        Vector<double> weights = left.Solve(right);
        return (used.Select((entry, i) => weights[i] * data.Responses[entry.A].Values[entry.Row]).Sum(), Math.Sqrt(weights * right));
    }
}
