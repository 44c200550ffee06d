using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Screening;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Indices;

/// <summary>A cell of monthly climate.</summary>
/// <param name="Row">In the file, from 0.</param>
internal readonly record struct Reading(int Row, double Value);

/// <summary>A station, and what its normals were made from.</summary>
/// <param name="Site">In the working system.</param>
/// <param name="Readings">For each of <see cref="ClimateElement.All"/> that the table has, and each month, those of all years.</param>
internal sealed record StationRecord(Station Station, Site Site, List<Reading>[]?[] Readings);

/// <summary>Warns of gross outliers in monthly climate: in one year of a series, in one month, or in a whole station.</summary>
/// <remarks>
/// A summit differs from its neighbours in every month, and is no error. So a month is judged by its station's own annual cycle, and
/// the neighbours only show what shape that cycle should have.
/// </remarks>
internal sealed class ClimateScreen(JobInputs inputs, string file, StationRecord[] stations)
{
    private const int Neighbours = 8;
    private const int LeastNeighbours = 3;
    private const int LeastYears = 5;
    private const int MostDescribed = 10;

    /// <summary>Five standard deviations of a normal variable, in units of its median absolute value.</summary>
    private const double MostDeviations = 7.4;

    /// <summary>In °C. The sharpest real cycles, such as those of Siberia, depart from a cubic by under 3.</summary>
    private const double LeastSpike = 4;

    /// <summary>In °C. A record cold month in a mild climate is about 7 below its normal.</summary>
    private const double LeastAnomaly = 8;

    /// <summary>Of rain. A slipped decimal gives 10, and a mountain beside a plain about 3.</summary>
    private const double LeastRatio = 4;

    /// <summary>In mm. It is added before a logarithm is taken, since 0.2 mm and 2 mm are equally dry.</summary>
    private const double Drizzle = 5;

    /// <summary>In °C for each metre.</summary>
    private const double LapseRate = 0.0065;

    private static readonly string[] Quantities = ["mean temperature", "precipitation", "minimum temperature", "maximum temperature"];

    private readonly List<Outlier> _found = [];

    /// <summary>One wrong cell shows in a year, its month's normal and the annual figure. Only the first of those is named.</summary>
    private readonly HashSet<(int Station, int Element)> _named = [];

    public void Warn(bool hasAltitudes)
    {
        int[][] neighbours = FindNeighbours();
        foreach (int element in Enumerable.Range(0, ClimateElement.All.Count).Where(element => stations[0].Readings[element] is not null))
        {
            for (int station = 0; station < stations.Length; station++)
            {
                ScreenYears(station, element);
            }

            ScreenMonths(element, neighbours);
        }

        ScreenAnnualRain();
        if (hasAltitudes)
        {
            ScreenAnnualTemperature();
        }

        Outlier[] outliers = [.. _found.OrderBy(outlier => outlier.Row)];
        foreach (Outlier outlier in outliers.Take(MostDescribed))
        {
            inputs.Warn($"{file}, row {outlier.Row + 1}: {outlier.Description} It may be true; if not, its classes may be wrong.");
        }

        if (outliers.Length > MostDescribed)
        {
            string rows = JobInputs.RowList(outliers.Skip(MostDescribed).Select(outlier => outlier.Row).Distinct());
            inputs.Warn($"{file} has more outliers, in {rows}. Check their months and their units.");
        }
    }

    private static bool IsRain(int element) => ClimateElement.All[element] == ClimateElement.Rain;

    private static string At(Station station) => station.Name == $"row {station.Row + 1}" ? "" : $" at {station.Name}";

    /// <summary>How far each month lies from the cubic through the two months on either side of it.</summary>
    private static double[] Spikes(double[] months)
    {
        double Pair(int month, int apart) => months[(month + apart) % 12] + months[(month + 12 - apart) % 12];
        return [.. months.Select((value, month) => value - (4 * Pair(month, 1) - Pair(month, 2)) / 6)];
    }

    private int[][] FindNeighbours()
    {
        Site[] sites = [.. stations.Select(station => station.Site)];
        if (sites.Length <= LeastNeighbours)
        {
            return [.. sites.Select(_ => Array.Empty<int>())];
        }

        var search = new NeighbourSearch(new NeighbourTree(sites), new(Math.Min(Neighbours, sites.Length - 1)));
        return [.. sites.Select((site, i) => search.Around(site, except: i).ToArray())];
    }

    private void ScreenYears(int station, int element)
    {
        List<Reading>[] months = stations[station].Readings[element]!;
        if (months.Any(years => years.Count < LeastYears))
        {
            return;
        }

        double[] medians = [.. months.Select(years => years.Select(year => year.Value).Median())];
        IEnumerable<double> Anomalies(int month) => months[month % 12].Select(year => Math.Abs(year.Value - medians[month % 12]));

        // Rain is too skewed for a spread to judge it, so it must far exceed the station's record. The third wettest month stands for
        // that record, lest two errors hide each other.
        double record = months.SelectMany(years => years).Select(year => year.Value).OrderDescending().ElementAt(2);
        for (int month = 0; month < 12; month++)
        {
            // Winters vary more than summers, so only the adjacent months lend their spread.
            double spread = Anomalies(month + 11).Concat(Anomalies(month)).Concat(Anomalies(month + 1)).Median();
            double median = medians[month];
            bool IsWild(Reading year) =>
                IsRain(element)
                    ? year.Value > Math.Max(2.5 * record, LeastRatio * (median + 10 * Drizzle))
                    : Math.Abs(year.Value - median) > Math.Max(LeastAnomaly, MostDeviations * spread);
            foreach (Reading year in months[month].Where(IsWild))
            {
                Add(station, element, month, year, $"the median of that month's years is {Display.Number(median)}");
            }
        }
    }

    private void ScreenMonths(int element, int[][] neighbours)
    {
        bool isRain = IsRain(element);
        double Scaled(List<Reading> years) =>
            years.Select(year => year.Value).Mean() is var mean && isRain ? Math.Log(mean + Drizzle) : mean;
        double[][] normals = [.. stations.Select(station => station.Readings[element]!.Select(Scaled).ToArray())];
        double[][] spikes = [.. normals.Select(Spikes)];
        double Shared(int station, int month) =>
            neighbours[station].Select(other => spikes[other][month]).Where(double.IsFinite).ToArray() is { Length: >= LeastNeighbours } all
                ? all.Median()
                : 0;
        double[][] unshared = [.. spikes.Select((own, station) => own.Select((spike, month) => spike - Shared(station, month)).ToArray())];

        // The means of a few years are rougher than true normals, so the limit grows with the table's own roughness.
        double roughness = unshared.SelectMany(months => months).Where(double.IsFinite).Select(Math.Abs).Median();
        double limit = Math.Max(isRain ? Math.Log(LeastRatio) : LeastSpike, MostDeviations * roughness);
        foreach (int station in Enumerable.Range(0, stations.Length).Where(station => !_named.Contains((station, element))))
        {
            // A wrong month also bends the cubics of those beside it, but by less.
            int month = Enumerable.Range(0, 12).MaxBy(one => Math.Abs(unshared[station][one]));
            double spike = unshared[station][month];

            // A smooth cycle is sound even among neighbours whose cycles are sharp.
            if (Math.Abs(spike) > limit && spikes[station][month] * Math.Sign(spike) > limit / 2)
            {
                double scaled = normals[station][month] - spike;
                double expected = isRain ? Math.Max(0, Math.Exp(scaled) - Drizzle) : scaled;
                Reading worst = stations[station].Readings[element]![month].MaxBy(year => Math.Sign(spike) * year.Value);
                Add(station, element, month, worst, $"the months around it suggest about {Display.Number(expected, 2)}");
            }
        }
    }

    private void ScreenAnnualRain()
    {
        foreach ((int station, double expected) in Extremes(station => Math.Log(station.Climate.P + 12 * Drizzle), Math.Log(LeastRatio)))
        {
            Station own = stations[station].Station;
            AddWhole(
                station,
                $"the annual precipitation{At(own)} is an outlier: {Display.Number(own.Climate.P)} mm, where its neighbours' median is "
                    + $"{Display.Number(Math.Exp(expected) - 12 * Drizzle)}. Check its unit and its position."
            );
        }
    }

    private void ScreenAnnualTemperature()
    {
        foreach ((int station, double expected) in Extremes(station => station.Climate.T + LapseRate * station.Altitude, LeastAnomaly))
        {
            Station own = stations[station].Station;
            AddWhole(
                station,
                $"the annual temperature{At(own)} is an outlier: {Display.Number(own.Climate.T)} °C, where its neighbours suggest "
                    + $"{Display.Number(expected - LapseRate * own.Altitude)} at its altitude of {own.Altitude} m. "
                    + "Check its unit, its altitude and its position."
            );
        }
    }

    /// <summary>The isolated extremes, as <c>explore</c> finds them, that are further than a gap from their neighbours' median.</summary>
    private IEnumerable<(int Station, double Expected)> Extremes(Func<Station, double> measure, double leastGap)
    {
        double[] values = [.. stations.Select(record => measure(record.Station))];
        ColumnScreening screening = ScreeningKernel.Screen([.. stations.Select(station => station.Site)], values, default);
        return screening.Extremes.Zip(screening.Expected).Where(one => Math.Abs(values[one.First] - one.Second) > leastGap);
    }

    private void Add(int station, int element, int month, Reading reading, string contrast)
    {
        string monthName = CultureInfo.InvariantCulture.DateTimeFormat.GetMonthName(month + 1);
        string key = $"{ClimateElement.All[element].Key}{month + 1:00}";
        _named.Add((station, element));
        _found.Add(
            new(
                reading.Row,
                $"the {Quantities[element]} of {monthName} ({key}){At(stations[station].Station)} "
                    + $"is an outlier: {Display.Number(reading.Value, 6)} {(IsRain(element) ? "mm" : "°C")}, where {contrast}. "
                    + "Look for a slipped decimal or a lost sign, or list it under 'data.missing' if it is a code."
            )
        );
    }

    private void AddWhole(int station, string description)
    {
        if (!Enumerable.Range(0, ClimateElement.All.Count).Any(element => _named.Contains((station, element))))
        {
            _found.Add(new(stations[station].Station.Row, description));
        }
    }

    private sealed record Outlier(int Row, string Description);
}
