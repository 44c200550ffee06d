using ActorGeo.Contracts;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Reads a column as dates. One day above 12 settles the order of day and month for the whole column.</summary>
internal sealed class DateColumn
{
    private readonly JobInputs _inputs;
    private readonly Table _table;
    private readonly int _column;

    /// <summary>The orders in which every date of the column can be read.</summary>
    private readonly List<DateOrder> _orders;

    /// <summary>For each text, its first row, and its date in each order.</summary>
    private readonly Dictionary<string, (int Row, CalendarDate?[] Dates)> _readings = [];
    private bool _hasWarned;

    /// <param name="order">The job's, if it gives one.</param>
    public DateColumn(JobInputs inputs, Table table, int column, DateOrder? order)
    {
        _inputs = inputs;
        _table = table;
        _column = column;
        for (int row = 0; row < table.RowCount; row++)
        {
            if (table.Text(row, column) is { } text && !_readings.ContainsKey(text))
            {
                _readings[text] = (row, [.. Enum.GetValues<DateOrder>().Select(one => CalendarDate.Parse(text, one))]);
            }
        }

        _orders = order is DateOrder given ? [given] : PossibleOrders();
    }

    public int? Year(int row) => Ask<int>(row, date => date.Year);

    public int? Month(int row) => Ask<int>(row, date => date.Month ?? throw Fault(row, "has no month. Write it as 2020-06-01."));

    /// <summary>Answers a question about a row's date, or gives null. A doubtful order matters only if the answer turns on it.</summary>
    public T? Ask<T>(int row, Func<CalendarDate, T> question)
        where T : struct
    {
        if (_table.Text(row, _column) is not { } text || Numerals.IsMark(text))
        {
            return null;
        }

        CalendarDate?[] dates = _readings[text].Dates;
        if (dates[(int)_orders[0]] is not CalendarDate date)
        {
            throw Fault(
                row,
                Array.Exists(dates, other => other is not null)
                    ? $"is not a date in the order {_orders[0].ToString().ToLowerInvariant()}. Correct it, or 'data.date_order'."
                    : "is not a date. Write it as 2020-06-01, or list it under 'data.missing' if it marks a missing one."
            );
        }

        T answer = question(date);
        if (dates[(int)_orders[^1]] is CalendarDate rival && rival != date && !question(rival).Equals(answer))
        {
            throw Fault(row, $"may be {date} or {rival}, and no date of the column tells. Set 'data.date_order' to dmy or mdy.");
        }

        if (date.IsSupposed && !_hasWarned)
        {
            _hasWarned = true;
            _inputs.Warn($"{Cell(row)} was read as {date}, and the others likewise. If that is wrong, write the dates as 2020-06-01.");
        }

        return answer;
    }

    /// <summary>A year of two digits seldom comes first, so that order is never supposed.</summary>
    private List<DateOrder> PossibleOrders()
    {
        int? FirstMisfit(DateOrder order) =>
            _readings
                .Values.Where(reading => reading.Dates[(int)order] is null && (reading.Dates[0] ?? reading.Dates[1]) is not null)
                .Min(reading => (int?)reading.Row);

        List<DateOrder> orders = [.. new[] { DateOrder.Dmy, DateOrder.Mdy }.Where(order => FirstMisfit(order) is null)];
        if (orders.Count > 0)
        {
            return orders;
        }

        int monthFirst = FirstMisfit(DateOrder.Dmy)!.Value;
        int dayFirst = FirstMisfit(DateOrder.Mdy)!.Value;
        throw Fault(
            dayFirst,
            $"has the day first, but '{_table.Excerpt(monthFirst, _column)}' in row {monthFirst + 1} the month. "
                + "Write every date in one order."
        );
    }

    private string Cell(int row) => $"{_table.Locate(row)}: '{_table.Excerpt(row, _column)}' in column '{_table.Headers[_column]}'";

    private InputException Fault(int row, string message) => new($"{Cell(row)} {message}");
}
