using ActorGeo.Formats.Geometries;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>Finds the one grid of a variable that a job means, along its time and its other dimensions.</summary>
internal sealed class CfSlice(string file, RasterChoice choice)
{
    /// <summary>The index along each axis, from 0; and zero along those of the grid.</summary>
    public long[] Start(CfAxis[] axes)
    {
        int[] others = [.. Enumerable.Range(0, axes.Length).Where(axis => !axes[axis].IsEastward && !axes[axis].IsNorthward)];
        string[] names = [.. others.Select(axis => axes[axis].Name)];
        if (choice.Slice?.Keys.Except(names).FirstOrDefault() is { } unknown)
        {
            string known = names.Length == 0 ? "Remove it" : $"Give one of: {Layers.List(names)}";
            throw new InvalidDataException($"{file} has no dimension '{unknown}' to slice, which '{choice.Key}.slice' names. {known}.");
        }

        if (choice.Time is not null && !axes.Any(axis => axis.Kind == AxisKind.Time))
        {
            string known = names.Length == 0 ? "" : $" Give 'band', or 'slice' with: {Layers.List(names)}.";
            throw new InvalidDataException($"{file} has no dimension of dates. Remove '{choice.Key}.time'.{known}");
        }

        long[] start = new long[axes.Length];
        double bands = others.Aggregate(1.0, (product, axis) => product * axes[axis].Dimension.Length);
        long? band = choice.Band is null ? null : choice.BandOf(file, (long)bands, isPlain: false);
        for (int i = others.Length - 1; i >= 0; i--)
        {
            CfAxis axis = axes[others[i]];
            start[others[i]] = band % axis.Dimension.Length ?? IndexAlong(axis);
            band /= axis.Dimension.Length;
        }

        return start;
    }

    /// <summary>The first of some steps from which on a condition holds; their count if it never does.</summary>
    private static long FirstWhere(long steps, Func<long, bool> holds)
    {
        long low = 0;
        long high = steps;
        while (low < high)
        {
            long middle = low + (high - low) / 2;
            (low, high) = holds(middle) ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    private long IndexAlong(CfAxis axis)
    {
        if (choice.Slice is not null && choice.Slice.TryGetValue(axis.Name, out double wanted))
        {
            // The job's number need not have the digits of a float32.
            double[] values = axis.Values();
            int nearest = values.Index().MinBy(value => Math.Abs(value.Item - wanted)).Index;
            return Math.Abs(values[nearest] - wanted) <= 1e-7 * Math.Abs(wanted)
                ? nearest
                : throw Unsliced(axis, $"no '{axis.Name}' of {wanted}");
        }

        bool isTime = axis.Kind == AxisKind.Time;
        if (axis.Dimension.Length == 1 && !(isTime && choice.Time is not null))
        {
            return 0;
        }

        return isTime ? IndexOfTime(axis) : throw Unsliced(axis, $"{axis.Dimension.Length:N0} grids along '{axis.Name}'");
    }

    private InvalidDataException Unsliced(CfAxis axis, string fault)
    {
        string values = Layers.List(axis.Values().Select(value => $"{value:G7}"));
        return new($"{file} has {fault}. {choice.Advice("slice", $"{{{axis.Name}: VALUE}}")} The values are: {values}.");
    }

    /// <summary>Searches by halving, since times are in order, and each may take a request of its own.</summary>
    private long IndexOfTime(CfAxis axis)
    {
        string? calendar = axis.Coordinate!.Text("calendar");
        int[] DateAt(long step) =>
            CfTime.DateOf(axis.Values(step, 1)[0], axis.Units, calendar)
            ?? throw new InvalidDataException(
                $"{file} has times that cannot be read as dates: '{axis.Units}', in the calendar {calendar ?? "standard"}. "
                    + choice.Advice("band", "the number of the step")
            );
        int[] wanted = choice.Time is null
            ? []
            : CfTime.Parse(choice.Time)
                ?? throw new InvalidDataException(
                    $"{file} has no time '{choice.Time}'. Write '{choice.Key}.time' as 2020, 2020-07, 2020-07-15 or 2020-07-15T12:00."
                );
        long steps = axis.Dimension.Length;
        int direction = DateAt(0).AsSpan().SequenceCompareTo(DateAt(steps - 1)) <= 0 ? 1 : -1;
        int Order(long step) => direction * DateAt(step).AsSpan(0, wanted.Length).SequenceCompareTo(wanted);
        long first = FirstWhere(steps, step => Order(step) >= 0);
        long matches = FirstWhere(steps, step => Order(step) > 0) - first;
        if (matches == 1 && Order(first) == 0)
        {
            return first;
        }

        string Span(long start, long count) => $"from {CfTime.Write(DateAt(start))} to {CfTime.Write(DateAt(start + count - 1))}";
        string fault =
            matches <= 1 ? $"no time in {choice.Time}: its {steps:N0} run {Span(0, steps)}"
            : choice.Time is null ? $"{steps:N0} times, {Span(0, steps)}"
            : $"{matches:N0} times in {choice.Time}, {Span(first, matches)}";
        throw new InvalidDataException($"{file} has {fault}. {choice.Advice("time", "one of them")}");
    }
}
