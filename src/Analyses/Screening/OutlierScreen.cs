using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Statistics.Exploration;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Screening;

/// <summary>Names, in warnings, the gross outliers among a job's responses and covariates.</summary>
/// <remarks>
/// A response's outlier is an isolated extreme, as <c>explore</c> finds them, that is still one after the formula's transform and
/// trend. So a station on a summit is no outlier of a temperature whose formula has the altitude.
/// </remarks>
internal sealed class OutlierScreen
{
    /// <summary>So many values take a few hundredths of a second. They are screened at once, so that 'check' can warn too.</summary>
    private const int MostScreenedAtOnce = 10_000;

    private readonly JobInputs _inputs;
    private readonly Frame _data;
    private readonly IReadOnlyList<FormulaResponse> _responses;

    public OutlierScreen(JobInputs inputs, Frame data, IReadOnlyList<FormulaResponse> responses, Variables covariates)
    {
        _inputs = inputs;
        _data = data;
        _responses = responses;
        foreach (string covariate in covariates.Numbers)
        {
            WarnOfLeverage(covariate);
        }

        if (IsSmall)
        {
            Warn([.. Columns().Select(column => ScreeningKernel.Screen(data.Positions, column, default))]);
        }
    }

    private bool IsSmall => _data.Count * _responses.Count <= MostScreenedAtOnce;

    /// <remarks>A job runs these last: steps are stored under their stage's number, and those of release 0.1.0 must keep theirs.</remarks>
    public IEnumerable<Stage> Stages()
    {
        if (!IsSmall)
        {
            var found = new List<ColumnScreening>();
            yield return ScreeningKernel.Stage(_data.Positions, Columns(), (_, screening) => found.Add(screening));
            Warn(found);
        }
    }

    private static bool IsPlain(FormulaResponse response) => response.Formula is { Transform.IsLinear: true, Terms.Count: 0 };

    /// <summary>The values of each response; then the residuals of each that has a transform or a trend.</summary>
    private double[][] Columns() =>
        [.. _responses.Select(response => _data.Numbers[response.Name]), .. _responses.Where(r => !IsPlain(r)).Select(Residuals)];

    private double[] Residuals(FormulaResponse response)
    {
        double[] values = response.Values(_data);
        int[] observed = [.. Enumerable.Range(0, values.Length).Where(place => !double.IsNaN(values[place]))];
        double[] residuals = new OrthonormalBasis(response.Design.Columns(_data.Subset(observed))).Residual(values.At(observed));
        foreach ((int i, int place) in observed.Index())
        {
            values[place] = residuals[i];
        }

        return values;
    }

    private void Warn(List<ColumnScreening> found)
    {
        var ofResiduals = new Queue<ColumnScreening>(found.Skip(_responses.Count));
        foreach ((FormulaResponse response, ColumnScreening screening) in _responses.Zip(found))
        {
            double[] values = _data.Numbers[response.Name];
            HashSet<int> unexplained = [.. (IsPlain(response) ? screening : ofResiduals.Dequeue()).Extremes];
            (int Place, double Expected)[] outliers =
            [
                .. screening.Extremes.Zip(screening.Expected).Where(one => unexplained.Contains(one.First)),
            ];

            // In a response of two values, such as an indicator, the rarer is no error.
            if (outliers.Length > 0 && values.Where(double.IsFinite).Distinct().Skip(2).Any())
            {
                (int worst, double expected) = outliers.MaxBy(outlier => Math.Abs(values[outlier.Place] - outlier.Expected));
                _inputs.Warn(
                    $"{_data.Source}, {_data.Names.List(outliers.Select(outlier => _data.Rows[outlier.Place]))}: {response.Name} is "
                        + $"an outlier, far beyond all of its neighbours. In row {_data.Rows[worst] + 1} it is "
                        + $"{Display.Number(values[worst], 6)}, and their median is {Display.Number(expected)}. It may be true, as on a "
                        + "summit: then keep it, and add to the formula a covariate that explains it, such as the altitude. If it is an "
                        + "error, correct it or leave it empty, since it can spoil the whole map. 'kind: explore' shows more."
                );
            }
        }
    }

    private void WarnOfLeverage(string covariate)
    {
        double[] values = _data.Numbers[covariate];
        if (Suspects.Detached(values) is [int first, ..] places)
        {
            _inputs.Warn(
                $"{_data.Source}, {_data.Names.List(places.Select(place => _data.Rows[place]))}: {covariate} is an outlier, at "
                    + $"{Display.Number(values[first], 6)}, so far from all its other values that it alone can set the trend. "
                    + "Check it and its unit. If it is true, a transform of the term, such as its logarithm, lessens its weight."
            );
        }
    }
}
