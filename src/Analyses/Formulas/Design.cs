using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics;

namespace ActorGeo.Analyses.Formulas;

/// <summary>A run of a design's columns whose coefficients are drawn from one normal distribution.</summary>
internal sealed record PenalisedTerm(string Name, Term Term, int First, int Count);

/// <summary>A formula's columns. The data fixes the levels of factors and the scaling of polynomials; then it serves any places.</summary>
internal sealed class Design
{
    public const int MaxColumns = 200;

    private const int MostWithPenalised = 500;

    private readonly Frame _data;
    private readonly List<PenalisedTerm> _penalised = [];
    private readonly Evaluator _evaluator;
    private readonly List<Regressor> _columns = [new("intercept", [])];

    /// <summary>The coefficient of one column adds this multiple of itself to the coefficient that the user sees for another.</summary>
    private readonly List<(int From, int To, double Factor)> _expansion = [(0, 0, 1)];

    public Design(Formula formula, Frame data)
    {
        _data = data;
        _evaluator = new Evaluator(data, coordinates: true);
        foreach (Term term in formula.Terms)
        {
            if (term.Kind != TermKind.Fixed)
            {
                AddPenalised(term);
            }
            else if (term.Degree is int degree)
            {
                AddPolynomial(term.Parts, degree);
            }
            else
            {
                AddProduct(term, formula.Terms);
            }
        }
    }

    /// <summary>One factor of a column, at every place.</summary>
    private delegate double[] Part(Frame frame);

    public IReadOnlyList<string> Names => [.. _columns.Select(column => column.Name)];

    /// <summary>Their columns come last.</summary>
    public IReadOnlyList<PenalisedTerm> Penalised => _penalised;

    public int FixedCount => _columns.Count - _penalised.Sum(term => term.Count);

    /// <summary>NaN where a value is missing, or a level was not in the data.</summary>
    public double[][] Columns(Frame frame)
    {
        Dictionary<Part, double[]> parts = _columns
            .SelectMany(column => column.Parts)
            .Distinct()
            .ToDictionary(part => part, part => part(frame));
        double[] ones = new double[frame.Count];
        Array.Fill(ones, 1);
        return [.. _columns.Select(column => column.Parts.Aggregate(ones, (product, part) =>
                {
                    double[] next = new double[frame.Count];
                    Vectors.AddProduct(next, product, parts[part]);
                    return next;
                }))];
    }

    /// <summary>Coefficients in the user's units, from those of <see cref="Columns"/>. Each is an array over draws.</summary>
    public double[][] InUserUnits(double[][] coefficients)
    {
        double[][] user = [.. _columns.Select(_ => new double[coefficients[0].Length])];
        foreach ((int from, int to, double factor) in _expansion)
        {
            Vectors.AddScaled(user[to], factor, coefficients[from]);
        }

        return user;
    }

    private static double Raise(double value, int power) => power == 0 ? 1 : value * Raise(value, power - 1);

    private void AddPenalised(Term term)
    {
        Expression variable = term.Parts[0];
        string name = term.Kind == TermKind.Smooth ? $"s({variable})" : variable.ToString();
        Regressor[] columns = term.Kind == TermKind.Smooth ? [.. Waves(name, variable)] : [.. Members(name)];
        if (_columns.Count + columns.Length > MostWithPenalised)
        {
            throw new InputException(
                $"{_data.Source}: with '{name}' the formula passes the limit of {MostWithPenalised} coefficients. Merge some groups."
            );
        }

        _penalised.Add(new(name, term, _columns.Count, columns.Length));
        _expansion.AddRange(Enumerable.Range(_columns.Count, columns.Length).Select(column => (column, column, 1.0)));
        _columns.AddRange(columns);
    }

    private IEnumerable<Regressor> Waves(string name, Expression variable)
    {
        Func<Frame, double[]> values = _evaluator.Bind(variable);
        var basis = new SmoothBasis(Interval.Of(values(_data)));
        return Enumerable
            .Range(0, SmoothBasis.Size)
            .Select(k => new Regressor($"{name}[{k + 1}]", [frame => Array.ConvertAll(values(frame), x => basis.At(k, x))]));
    }

    /// <summary>A place whose group is not known, as no target's is, counts as in a typical one.</summary>
    private IEnumerable<Regressor> Members(string group)
    {
        string[] levels = [.. _data.Levels[group].OfType<string>().Distinct().Order(StringComparer.Ordinal)];
        double[] IsIn(Frame frame, string level) =>
            frame.Levels.TryGetValue(group, out string?[]? found)
                ? Array.ConvertAll(found, own => own == level ? 1.0 : 0)
                : new double[frame.Count];
        return levels.Length > 1
            ? levels.Select(level => new Regressor($"{group}[{level}]", [frame => IsIn(frame, level)]))
            : throw new InputException($"{_data.Source}: '{group}' has only one group. Remove (1 | {group}) from the formula.");
    }

    /// <summary>As in R, a factor loses its first level to the term without it, where the model has that term.</summary>
    private void AddProduct(Term term, IReadOnlyList<Term> all)
    {
        List<Regressor> columns = [new("", [])];
        bool spansIntercept = true;
        foreach (Expression expression in term.Parts)
        {
            var rest = new Term([.. term.Parts.Where(other => other != expression)]);
            Func<Frame, string?[]>? levels = LevelsOf(expression);
            bool contrasts = rest.Parts.Count == 0 || all.Any(rest.SameAs);
            spansIntercept &= levels is not null && !contrasts;
            Regressor[] parts = levels is null
                ? [new(expression.ToString(), [new Part(_evaluator.Bind(expression))])]
                : [.. Indicators(expression, levels).Skip(contrasts ? 1 : 0)];
            columns =
            [
                .. parts
                    .SelectMany(part =>
                        columns.Select(c => new Regressor(
                            $"{c.Name}{(c.Name.Length > 0 ? ":" : "")}{part.Name}",
                            [.. c.Parts, .. part.Parts]
                        ))
                    )
                    .Take(MaxColumns + 2),
            ];
        }

        foreach (Regressor column in columns.Skip(spansIntercept ? 1 : 0))
        {
            _expansion.Add((_columns.Count, _columns.Count, 1));
            Add(column);
        }
    }

    /// <summary>Null unless the expression is a factor: a column of text, a comparison, or anything inside factor().</summary>
    private Func<Frame, string?[]>? LevelsOf(Expression expression)
    {
        string? column = expression switch
        {
            Column bare when !_data.Numbers.ContainsKey(bare.Name) => bare.Name,
            Call { Function: "factor", Arguments: [Column inner] } => inner.Name,
            _ => null,
        };
        if (column is not null)
        {
            return column is "x" or "y" ? null : frame => frame.Levels[column];
        }

        if (expression is not Call { Function: "factor" } && !expression.IsLogical)
        {
            return null;
        }

        Func<Frame, double[]> values = _evaluator.Bind(expression);
        string? Level(double value) =>
            expression.IsLogical && !double.IsNaN(value) ? (value != 0 ? "TRUE" : "FALSE") : Variables.Level(value);
        return frame => Array.ConvertAll(values(frame), Level);
    }

    private IEnumerable<Regressor> Indicators(Expression factor, Func<Frame, string?[]> levelsAt)
    {
        string name = factor is Call { Function: "factor", Arguments: [Column column] } ? column.Name : factor.ToString();
        string[] levels =
        [
            .. levelsAt(_data)
                .OfType<string>()
                .Distinct()
                .OrderBy(level => double.TryParse(level, null, out double code) ? code : double.PositiveInfinity)
                .ThenBy(level => level, StringComparer.Ordinal),
        ];
        if (levels.Length < 2)
        {
            throw new InputException($"{_data.Source}: the factor '{name}' has only the level '{levels[0]}'. Remove it from the formula.");
        }

        HashSet<string?> known = [.. levels];
        double Indicator(string level, string? found) => known.Contains(found) ? (found == level ? 1 : 0) : double.NaN;
        return levels.Select(level => new Regressor(
            $"{name}[{level}]",
            [frame => Array.ConvertAll(levelsAt(frame), found => Indicator(level, found))]
        ));
    }

    /// <summary>Monomials of variables scaled to [−1, 1], since raw powers of UTM coordinates are collinear to rounding error.</summary>
    private void AddPolynomial(IReadOnlyList<Expression> variables, int degree)
    {
        Func<Frame, double[]>[] values = [.. variables.Select(_evaluator.Bind)];
        Interval[] spans = [.. values.Select(at => Interval.Of(at(_data)))];
        double Half(int v) => spans[v].Width > 0 ? spans[v].Width / 2 : 1;
        int[][] monomials =
        [
            .. variables
                .Aggregate<Expression, IEnumerable<int[]>>(
                    [
                        [],
                    ],
                    (heads, _) =>
                        heads.SelectMany(head => Enumerable.Range(0, degree + 1).Reverse().Select(int[] (power) => [.. head, power]))
                )
                .Where(powers => powers.Sum() <= degree)
                .OrderBy(powers => powers.Sum()),
        ];
        Part Power(int v, int power)
        {
            (double middle, double half) = (spans[v].Middle, Half(v));
            return frame => Array.ConvertAll(values[v](frame), value => Raise((value - middle) / half, power));
        }

        Part[][] factors = [.. variables.Select((_, v) => Enumerable.Range(0, degree + 1).Select(power => Power(v, power)).ToArray())];
        int offset = _columns.Count - 1;
        for (int m = 1; m < monomials.Length; m++)
        {
            int[] powers = monomials[m];
            int[] used = [.. Enumerable.Range(0, powers.Length).Where(v => powers[v] > 0)];
            Add(
                new Regressor(
                    string.Join(':', used.Select(v => powers[v] == 1 ? $"{variables[v]}" : $"{variables[v]}^{powers[v]}")),
                    [.. used.Select(v => factors[v][powers[v]])]
                )
            );

            // The binomial theorem gives each raw monomial's share.
            foreach (
                (int raw, int[] lower) in monomials.Index().Where(other => other.Item.Zip(powers).All(pair => pair.First <= pair.Second))
            )
            {
                _expansion.Add(
                    (
                        offset + m,
                        raw == 0 ? 0 : offset + raw,
                        used.Aggregate(1.0, (product, v) =>
                            product
                            * SpecialFunctions.Binomial(powers[v], lower[v])
                            * Math.Pow(-spans[v].Middle, powers[v] - lower[v])
                            / Math.Pow(Half(v), powers[v])
                        )
                    )
                );
            }
        }
    }

    private void Add(Regressor column) =>
        _columns.Add(
            _columns.Count < MaxColumns
                ? column
                : throw new InputException(
                    $"{_data.Source}: at '{column.Name}' the formula passes the limit of {MaxColumns} coefficients. Use fewer terms, or fewer levels."
                )
        );

    private sealed record Regressor(string Name, Part[] Parts);
}
