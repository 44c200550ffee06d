using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MessagePack;

namespace ActorGeo.Analyses.Maps;

/// <summary>
/// Which targets the data says little about: those far from every site, and those with a covariate outside the data's range.
/// </summary>
/// <param name="Distance">Beyond which a place is far.</param>
/// <param name="Ranges">For each covariate, its least and greatest value that is not extrapolated.</param>
/// <param name="Column">Where its <see cref="Columns"/> start in a target's row.</param>
[MessagePackObject]
internal sealed record Extrapolation(
    [property: Key(0)] PlacesData Sites,
    [property: Key(1)] double Distance,
    [property: Key(2)] Dictionary<string, double[]> Ranges,
    [property: Key(3)] int Column
)
{
    /// <summary>Of a covariate's span. The coast is not extrapolated for being a few metres below the lowest station.</summary>
    private const double Margin = 0.1;

    /// <summary>The distance is at least a fifth of the sites' radius, so a sample of many sites covers nearly the same ground.</summary>
    private const int MostSites = 20_000;

    [IgnoreMember]
    private Reach? _reach;

    /// <summary>Each is 1 or 0.</summary>
    public static string[] Columns { get; } = ["extrapolated", "far_from_data", "outside_covariates"];

    public static Extrapolation Of(Frame data, int column)
    {
        static double[] Widened(Interval seen) => [seen.Low - Margin * seen.Width, seen.High + Margin * seen.Width];
        Site[] sites = data.Positions.At(Samples.Thin(data.Count, MostSites));
        return new(
            PlacesData.Of(sites),
            Reach.Usual(sites),
            data.Numbers.ToDictionary(numbers => numbers.Key, numbers => Widened(Interval.Of(numbers.Value))),
            column
        );
    }

    /// <summary>Fills its columns in the rows that have a result.</summary>
    [MethodImpl(Simd.Hot)]
    public void Mark(Frame targets, Rows rows)
    {
        _reach ??= new(Sites.ToSites(), Distance);
        bool[] isFar = _reach.AreBeyond(targets.Positions);
        bool[] isOutside = new bool[targets.Count];
        foreach ((string name, double[] values) in targets.Numbers.Where(covariate => Ranges.ContainsKey(covariate.Key)))
        {
            var range = new Interval(Ranges[name][0], Ranges[name][1]);
            for (int i = 0; i < values.Length; i++)
            {
                isOutside[i] |= !range.Contains(values[i]);
            }
        }

        for (int i = 0; i < targets.Count; i++)
        {
            Span<double> flags = rows[i].Slice(Column, 3);
            flags.Fill(double.NaN);
            if (rows.HasResult(i))
            {
                flags[0] = isFar[i] || isOutside[i] ? 1 : 0;
                flags[1] = isFar[i] ? 1 : 0;
                flags[2] = isOutside[i] ? 1 : 0;
            }
        }
    }

    /// <summary>The marked rows that are not extrapolated; the same rows if none is.</summary>
    [MethodImpl(Simd.Hot)]
    public Rows Supported(Rows rows)
    {
        int[] kept = [.. Enumerable.Range(0, rows.Count).Where(i => rows[i][Column] != 1)];
        if (kept.Length == rows.Count)
        {
            return rows;
        }

        var supported = new Rows(new double[kept.Length * rows.Width], kept.Length, rows.Width);
        for (int i = 0; i < kept.Length; i++)
        {
            rows[kept[i]].CopyTo(supported[i]);
        }

        return supported;
    }
}
