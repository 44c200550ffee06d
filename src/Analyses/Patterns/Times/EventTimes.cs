using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Times;

namespace ActorGeo.Analyses.Patterns.Times;

/// <summary>The times of a job's events, and the period in which they were recorded.</summary>
internal sealed class EventTimes
{
    private readonly EventData _data;
    private readonly TimeColumn _column;

    /// <summary>By the row of the table.</summary>
    private readonly double[] _times;

    /// <summary>Drops the events that have no time, and checks the others.</summary>
    public EventTimes(EventData data, TimeColumn column, DatedEventJobSpec spec)
    {
        _data = data;
        _column = column;
        _times = new double[data.Workspace.Data.Table.RowCount];
        foreach ((int row, double time) in data.Events.Rows.Zip(column.Read(data.Events.Rows)))
        {
            _times[row] = time;
        }

        data.Keep(i => double.IsFinite(TimeOf(i)), "without a time", $"Check the column '{column.Name}'.");
        Interval span = Interval.Of(Of(data.Events));
        Period = spec.Period is null ? new(span.Low, span.High) : ReadPeriod(spec.Period);
        KeepInPeriod(span, spec.Data.DropOutside == true);
        if (Interval.Of(Of(data.Events)).IsPoint)
        {
            throw data.Inputs.Error(
                "data.time",
                $"every event has the same time, {Text(TimeOf(0))}. Name a column whose times differ, or remove this key."
            );
        }

        CheckRepeats(spec.Data.Duplicates);
    }

    public Period Period { get; }

    public bool AreDates => _column.AreDates;

    /// <summary>The period as a job gives it.</summary>
    public string[] Ends => [Text(Period.From), Text(Period.To)];

    /// <summary>What rates refer to.</summary>
    public string PerUnit => AreDates ? "per day" : "per unit of time";

    public Setting Setting => new("Period", _data.Inputs.Mark("period", $"{Ends[0]} to {Ends[1]}, by the column '{_column.Name}'"));

    public double[] Of(Frame events) => _times.At(events.Rows);

    public double Parse(string text, string key) => _column.Parse(text, key);

    public string Text(double time) => TimeColumn.Format(time, AreDates);

    /// <summary>A length of time, in words.</summary>
    public string Duration(double length) => $"{Display.Number(length)} {(AreDates ? "day" : "time unit")}{(length == 1 ? "" : "s")}";

    /// <summary>The label of an axis of lengths of time.</summary>
    public string Axis(string name) => AreDates ? $"{name} (days)" : name;

    private double TimeOf(int place) => _times[_data.Events.Rows[place]];

    private Period ReadPeriod(string[] ends) =>
        Array.ConvertAll(ends, end => Parse(end, "period")) is [double from, double to] && from < to
            ? new(from, to)
            : throw _data.Inputs.Error("period", "give two times, [from, to], the earlier first.");

    private void KeepInPeriod(Interval span, bool mayDrop)
    {
        string actual = $"The events run from {Text(span.Low)} to {Text(span.High)}.";
        if (!mayDrop && _data.Events.RowsWhere(i => !Period.Holds(TimeOf(i))) is { } outside)
        {
            throw _data.Inputs.Error(
                "period",
                $"some events of {_data.Events.Source} lie outside it ({outside}). {actual} "
                    + "Widen it; or, if it is meant to take only a part of them, set 'data.drop_outside' to true."
            );
        }

        _data.Keep(i => Period.Holds(TimeOf(i)), "outside the period", actual, acceptsMost: true);
    }

    /// <summary>Events at one site are repeats only if they also share their time.</summary>
    private void CheckRepeats(string? rule)
    {
        Frame events = _data.Events;
        HashSet<(Site, double)> seen = [];
        bool[] isFirst = [.. events.Sites.Zip(Of(events)).Select(seen.Add)];
        if (events.RowsWhere(i => !isFirst[i]) is not { } repeats)
        {
            return;
        }

        string fault = $"{events.Source}: some events have the place and the time of an earlier one ({repeats}).";
        switch (rule)
        {
            case null:
                _data.Inputs.Warn(
                    $"{fault} They are kept, and count as clustering in space and time. "
                        + "If they are repeated records, set 'duplicates: first' under 'data'."
                );
                break;
            case "error":
                throw new InputException($"{fault} Set 'duplicates: first' under 'data', or leave that key out to keep them all.");
            default:
                _data.Keep(i => isFirst[i], "at the place and time of an earlier row", "", acceptsMost: true);
                break;
        }
    }
}
