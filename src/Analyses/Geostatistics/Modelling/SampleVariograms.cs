using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>The stage that sums over pairs, and the variograms that come of it.</summary>
internal sealed class SampleVariograms
{
    /// <summary>What only guides the eye or the choice of a model is taken from a sample of this many sites.</summary>
    public const int MostGuideSites = 8000;

    private const double PairsInUnit = 1e8;
    private const double SecondsPerPair = 7e-10;

    private readonly Survey _survey;
    private readonly VariogramPlan _plan;
    private readonly OrderedDictionary<PairTask, PairSums?> _sums = [];
    private readonly Func<SampleVariogram[]>[] _main;
    private readonly Func<SampleVariogram[]>[] _compass;
    private readonly Func<VariogramBin[]>[] _maps;

    /// <param name="isGuide">Whether the variograms are only drawn, beside a model that is given.</param>
    /// <param name="seeksAnisotropy">Whether the four directions of <see cref="VariogramPlan.Compass"/> are wanted too.</param>
    public SampleVariograms(Survey survey, VariogramPlan plan, bool isGuide, bool seeksAnisotropy)
    {
        _survey = survey;
        _plan = plan;
        isGuide &= survey.Times is null;
        IsSampled = isGuide && survey.Data.Count > MostGuideSites;
        double?[] directions = plan.Directions.Length > 0 ? [.. plan.Directions.Cast<double?>()] : [null];
        _main =
        [
            .. survey.Pairs.SelectMany(pair =>
                directions.Select(azimuth => Request(pair.A, pair.B, azimuth, plan.Tolerance, isGuide ? MostGuideSites : int.MaxValue))
            ),
        ];
        _compass = seeksAnisotropy
            ?
            [
                .. survey.Pairs.SelectMany(pair =>
                    VariogramPlan.Compass.Select(azimuth => Request(pair.A, pair.B, azimuth, CompassTolerance, MostGuideSites))
                ),
            ]
            : [];
        Func<VariogramBin[]> MapOf(int a)
        {
            Func<PairSums> sums = Request(new PairTask(new(a, a, 0, MostGuideSites), plan.Bins.Cutoff, 0));
            return () => EmpiricalVariogram.Map(sums());
        }

        // A map of lags in space would pool all differences in time.
        _maps = [.. survey.Responses.Select((_, a) => survey.Times is null ? MapOf(a) : () => [])];
    }

    public static double CompassTolerance => 90.0 / VariogramPlan.Compass.Length;

    /// <summary>Whether even the job's own variograms come from a sample of the sites.</summary>
    public bool IsSampled { get; }

    /// <summary>Those that the job asks for, once the stage has run.</summary>
    public SampleVariogram[] Main => field ??= [.. _main.SelectMany(samples => samples())];

    public SampleVariogram[] Compass => field ??= [.. _compass.SelectMany(samples => samples())];

    public double Seconds => SecondsPerPair * _sums.Keys.Sum(Pairs);

    /// <summary>A response's cells of <see cref="LagCells"/>.</summary>
    public VariogramBin[] Map(int response) => _maps[response]();

    public Stage Stage()
    {
        int Parts(PairTask task) => (int)Math.Ceiling(Pairs(task) / PairsInUnit);
        (PairTask Task, int Part)[] units =
        [
            .. _sums.Keys.SelectMany(task => Enumerable.Range(0, Parts(task)).Select(part => (task, part))),
        ];
        return new Stage
        {
            Title = "Summing pairs",
            Worker = WorkerKind.Tile,
            Kernel = _survey.IsFlat ? PairKernel.Name : PairKernel.WiderName,
            Input = Packing.Pack(
                new ResidualData(PlacesData.Of(_survey.Data.Sites), [.. _survey.Responses.Select(response => response.Residuals)])
                {
                    Positions = _survey.IsFlat ? null : PlacesData.Of(_survey.Data.Positions),
                    Step = _plan.Step,
                    Lags = _plan.Lags ?? 0,
                }
            ),
            Units = units.Length,
            UnitInput = unit => Packing.Pack(units[unit].Task with { Part = units[unit].Part, Parts = Parts(units[unit].Task) }),
            Fold = (unit, outputs) =>
            {
                var part = new PairSums(Packing.Unpack<double[]>(outputs[0]));
                (_sums[units[unit].Task] ??= new(new double[part.Values.Length])).Add(part);
            },
        };
    }

    private double Pairs(PairTask task)
    {
        double share = _survey.Times is { } times ? Math.Min(1, 2 * (_plan.Lags!.Value + 1) * _plan.Step / times.Span) : 1;
        return share * Math.Pow(Math.Min(task.Series.MostSites, _survey.Responses[task.Series.A].Count), 2) / 2;
    }

    private Func<PairSums> Request(PairTask task)
    {
        _sums.TryAdd(task, null);
        return () => _sums[task]!;
    }

    /// <returns>A variogram for each lag in time, or the only one.</returns>
    private Func<SampleVariogram[]> Request(int a, int b, double? azimuth, double tolerance, int mostSites)
    {
        DistanceBins bins = _plan.Estimator == "kernel" ? EmpiricalVariogram.Refine(_plan.Bins, _plan.Bandwidth) : _plan.Bins;
        bool robust = _plan.Estimator == "robust";
        Func<PairSums> Of(double mix) =>
            Request(new(new(a, b, mix, Math.Min(mostSites, _survey.Data.Count)), bins.Cutoff, bins.Count, azimuth, tolerance, robust));
        VariogramBin[] Estimate(PairSums sums) =>
            _plan.Estimator == "kernel" ? EmpiricalVariogram.Kernel(sums, _plan.Bins, _plan.Bandwidth)
            : robust ? EmpiricalVariogram.Robust(sums)
            : EmpiricalVariogram.Classical(sums);

        // With times or on the sphere, each lag's sums begin with those of the pairs at one site.
        VariogramBin[] AtLag(PairSums sums, int lag) =>
            _plan.Lags is int last
                ? [.. Estimate(new SpaceTimeBins(bins, _plan.Step, last).At(sums, lag)).Select(bin => bin with { Number = bin.Number - 1 })]
                : Estimate(_survey.IsFlat || azimuth is not null ? sums : sums.WithoutFirst());

        if (a == b || !robust)
        {
            Func<PairSums> direct = Of(0);
            return () => EachLag(a, b, azimuth, lag => AtLag(direct(), lag));
        }

        // A robust cross-variogram follows from those of a sum and a difference: γ(A + mB) − γ(A − mB) = 4mγ(A, B).
        double m = _survey.Responses[a].Sd / _survey.Responses[b].Sd;
        Func<PairSums> sum = Of(m);
        Func<PairSums> difference = Of(-m);
        VariogramBin Cross(VariogramBin p, VariogramBin q) =>
            p with
            {
                Gamma = (p.Gamma - q.Gamma) / (4 * m),
                Covariance = (p.Covariance - q.Covariance) / (4 * m),
            };
        return () => EachLag(a, b, azimuth, lag => [.. AtLag(sum(), lag).Zip(AtLag(difference(), lag), Cross)]);
    }

    /// <summary>In the weights of a fit, a step of time counts as a bin of distance.</summary>
    private SampleVariogram[] EachLag(int a, int b, double? azimuth, Func<int, VariogramBin[]> binsAt) =>
        [
            .. Enumerable
                .Range(0, 1 + (_plan.Lags ?? 0))
                .Select(lag => new SampleVariogram(a, b, azimuth, binsAt(lag))
                {
                    TimeLag = _plan.Lags is null ? null : lag,
                    Duration = lag * _plan.Step,
                    Travelled = lag * _plan.Bins.Cutoff / _plan.Bins.Count,
                }),
        ];
}
