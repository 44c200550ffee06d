namespace ActorGeo.Formats.Tables;

/// <summary>
/// Reads text whose columns are told by their position, so that a name may hold blanks and a cell may be empty. Columns are parted
/// by the positions that are blank in every line of values.
/// </summary>
internal sealed class FixedWidth
{
    private readonly TextBlock _block;
    private readonly List<Field> _fields;

    private FixedWidth(TextBlock block, List<Field> fields)
    {
        _block = block;
        _fields = fields;
    }

    public int Count => _fields.Count;

    /// <summary>Null if the values are not aligned, or cannot be matched with the names.</summary>
    public static FixedWidth? Find(TextBlock block)
    {
        // Without padding or a rule, a short line may as well have lost a value in its middle.
        if (block.Rule.Length == 0 && !block.Body.Any(line => block[line].TrimEnd().IndexOf("  ") >= 0))
        {
            return null;
        }

        List<Field> values = Occupied(block);
        if (values.Count > Cells.MaxColumns)
        {
            return null;
        }

        List<Field> names = Names(block.Names, block.Rule);
        List<Field> joined = JoinWords(block, values);

        // A header that is out of line can seem to be in line over an empty column, so the plainer reading goes first.
        List<Field>? fields = ByPosition(block, names, values);
        fields =
            fields is not null && fields.TrueForAll(field => values.Exists(field.Overlaps)) ? fields : ByOrder(names, joined) ?? fields;
        fields ??= ByOrder(names, values) ?? ByOrder(Phrases(names), joined);

        // A tab moves to the next stop wherever it stands, so a line of tabs that ends early may have lost any of its values.
        bool fits =
            fields is { Count: > 1 }
            && (block.Rule.Length == 0 || block.Rule.Length == fields.Count)
            && !block.Body.Any(line => JoinsColumns(block, block[line], fields))
            && !(block.HasTabs && block.Body.Any(line => block.Written(line).Contains('\t') && block[line].Length < fields[^1].Start));
        return fits ? new(block, fields!) : null;
    }

    public Cells Split(string name)
    {
        Cells cells = _block.NewCells(name);
        _fields.ForEach(field => cells.Add(field.Name));
        cells.EndRow(_block.Header + 1);
        if (_block.Units is int units)
        {
            ILookup<Field?, Range> nearest = TextBlock.Words(_block[units]).ToLookup(word => _fields.MinBy(field => field.Distance(word)));
            _fields.ForEach(field => cells.Add(string.Join(' ', nearest[field].Select(word => _block[units][word].ToString()))));
            cells.EndRow(units + 1);
        }

        foreach (int line in _block.Body)
        {
            AddRow(cells, line);
        }

        foreach (int line in _block.Tail)
        {
            if (TextBlock.Words(_block[line]).All(word => _fields.Exists(field => field.Holds(word))))
            {
                AddRow(cells, line);
                continue;
            }

            cells.Add(_block[line]);
            cells.EndRow(line + 1);
        }

        return cells;
    }

    /// <summary>The runs of positions at which some line has a character.</summary>
    private static List<Field> Occupied(TextBlock block)
    {
        char[] used = new char[block.Body.Max(line => block[line].Length)];
        Array.Fill(used, ' ');
        foreach (int line in block.Body)
        {
            ReadOnlySpan<char> text = block[line];
            for (int at = 0; at < text.Length; at++)
            {
                used[at] = text[at] == ' ' ? used[at] : text[at];
            }
        }

        return [.. TextBlock.Words(used).Select(run => new Field(run.Start.Value, run.End.Value, ""))];
    }

    /// <summary>The header's words; or, if a rule underlines each of them, the text above each of its runs.</summary>
    private static List<Field> Names(string header, Range[] rule)
    {
        List<Field> words = [.. TextBlock.Words(header).Select(word => new Field(word.Start.Value, word.End.Value, header[word]))];
        List<Field> runs = [.. rule.Select(run => new Field(run.Start.Value, run.End.Value, ""))];
        return
            words.TrueForAll(word => runs.Count(word.Overlaps) == 1)
            && (words.Count != runs.Count || runs.TrueForAll(run => words.Exists(run.Overlaps)))
            ? [.. runs.Select(run => words.Where(run.Overlaps).Aggregate(run, (name, word) => name.Join(word)))]
            : words;
    }

    /// <summary>The names, where two blanks or more part them and one does not.</summary>
    private static List<Field> Phrases(List<Field> words)
    {
        var phrases = new List<Field>();
        foreach (Field word in words)
        {
            if (phrases.Count > 0 && word.Start == phrases[^1].End + 1)
            {
                phrases[^1] = phrases[^1].Join(word);
            }
            else
            {
                phrases.Add(word);
            }
        }

        return phrases;
    }

    /// <summary>Gives each run of values the name above it. Null if the header is not aligned with the values.</summary>
    private static List<Field>? ByPosition(TextBlock block, List<Field> names, List<Field> values)
    {
        var fields = new List<Field>();
        var unused = new List<Field>(names);
        foreach (Field run in values)
        {
            List<Field> above = names.FindAll(run.Overlaps);
            bool sharesName = above.Exists(name => !unused.Contains(name));
            Field named = above.Where(unused.Contains).Aggregate(run, (field, name) => field with { Name = field.Join(name).Name });
            unused.RemoveAll(above.Contains);
            if (fields.Count == 0 || (above.Count > 0 && !sharesName))
            {
                fields.Add(named);
            }
            else if (Continues(block, fields[^1], run) || (sharesName && IsAngle(block, fields[^1].Join(run))))
            {
                fields[^1] = fields[^1].Join(named);
            }
            else
            {
                return null;
            }
        }

        // Only the row names that R prints have no name; a name left over shows that the header is merely out of line.
        if (fields[0].Name.Length == 0 && unused.Count > 0)
        {
            return null;
        }

        // A word with no values below it belongs to the name beside it, or else names an empty column.
        List<Field> phrases = block.Rule.Length > 0 ? names : Phrases(names);
        foreach (Field phrase in phrases.Where(phrase => unused.Exists(phrase.Overlaps)))
        {
            switch (fields.FindAll(phrase.Overlaps))
            {
                case []:
                    fields.Add(phrase);
                    break;
                case [Field only]:
                    fields[fields.IndexOf(only)] = only with { Name = phrase.Name };
                    break;
                default:
                    return null;
            }
        }

        return [.. fields.OrderBy(field => field.Start)];
    }

    /// <summary>Names the runs in their order, for a header that is not aligned with them, as in the DWD's lists of stations.</summary>
    private static List<Field>? ByOrder(List<Field> names, List<Field> values) =>
        values.Count == names.Count ? [.. values.Zip(names, (field, name) => field with { Name = name.Name })] : null;

    /// <summary>Joins to a text the runs that continue it: its further words, or its number, as in "Site 12".</summary>
    private static List<Field> JoinWords(TextBlock block, List<Field> values)
    {
        var fields = new List<Field>();
        foreach (Field run in values)
        {
            bool isNumbering = run.End - run.Start <= 5 && block.Body.All(line => !run.In(block[line]).ContainsAny(".,-"));
            if (fields.Count > 0 && Continues(block, fields[^1], run) && (isNumbering || !IsNumeric(block, run)))
            {
                fields[^1] = fields[^1].Join(run);
            }
            else
            {
                fields.Add(run);
            }
        }

        return fields;
    }

    /// <summary>Tells whether a run holds only further words of the text before it, each after one blank.</summary>
    private static bool Continues(TextBlock block, Field before, Field run) =>
        run.Start == before.End + 1
        && !IsNumeric(block, before)
        && block.Body.All(line =>
            run.In(block[line]).IsWhiteSpace() || (block[line][run.Start] != ' ' && block[line][run.Start - 2] != ' ')
        );

    private static bool IsNumeric(TextBlock block, Field field) =>
        block.Body.Take(Layout.Sample).All(line => field.In(block[line]).Trim() is var cell && (cell.IsEmpty || Numerals.IsNumber(cell)))
        && block.Body.Take(Layout.Sample).Count(line => field.In(block[line]).IsWhiteSpace()) * 2
            < Math.Min(block.Body.Length, Layout.Sample);

    private static bool IsAngle(TextBlock block, Field field) =>
        block
            .Body.Take(Layout.Sample)
            .All(line => field.In(block[line]).Trim() is var cell && (cell.IsEmpty || Angle.Parse(cell) is not null));

    /// <summary>Tells whether some cell holds numbers side by side. Then a line is out of step, and has bridged two columns.</summary>
    private static bool JoinsColumns(TextBlock block, ReadOnlySpan<char> line, List<Field> fields)
    {
        foreach (Field field in fields)
        {
            ReadOnlySpan<char> cell = field.In(line).Trim(' ');
            int blank = cell.IndexOf(' ');
            if (blank < 0 || !Numerals.IsNumber(cell[(cell.LastIndexOf(' ') + 1)..]))
            {
                continue;
            }

            // Under one name, 40 25 12 is an angle and 1 200 a number.
            bool hasOneName = !field.Name.Contains(' ') || block.Rule.Length > 0;
            bool isOneValue = (hasOneName && Layout.IsValue(cell)) || CensoredValue.Parse(cell, '.') is not null;
            if (!isOneValue && (cell.IndexOf("  ") >= 0 || Numerals.IsNumber(cell[..blank])))
            {
                return true;
            }
        }

        return false;
    }

    private void AddRow(Cells cells, int line)
    {
        ReadOnlySpan<char> text = _block[line];
        foreach (Field field in _fields)
        {
            cells.Add(field.In(text));
        }

        cells.EndRow(line + 1);
    }

    /// <summary>Some positions of each line, up to but without <paramref name="End"/>.</summary>
    private sealed record Field(int Start, int End, string Name)
    {
        public ReadOnlySpan<char> In(ReadOnlySpan<char> line) => line[Math.Min(Start, line.Length)..Math.Min(End, line.Length)];

        public bool Overlaps(Field other) => Start < other.End && other.Start < End;

        public bool Holds(Range word) => Start <= word.Start.Value && word.End.Value <= End;

        public int Distance(Range word) => Math.Max(Start - word.End.Value, word.Start.Value - End);

        public Field Join(Field other) => new(Math.Min(Start, other.Start), Math.Max(End, other.End), $"{Name} {other.Name}".Trim());
    }
}
