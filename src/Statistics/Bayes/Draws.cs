namespace ActorGeo.Statistics.Bayes;

/// <summary>Posterior draws of one response, chain after chain.</summary>
/// <param name="values">
/// A row a draw: φ, the shape, κ, ξ², the deviance, the jitter, β, any extras, ψ and λ with times, and last the azimuth and ratio of an
/// anisotropic model. Checkpoints store this layout.
/// </param>
internal sealed class Draws(double[] values, SpatialModel model)
{
    private const int Leading = 6;

    private readonly int _width = Width(model);
    private readonly bool _isAnisotropic = model.Priors.IsAnisotropic;

    /// <summary>Where ψ stands, before λ; −1 without times.</summary>
    private readonly int _psi = model.Priors.Psi is null ? -1 : Leading + model.Design.Length + model.Extras;

    public double[] Values => values;

    public int Coefficients { get; } = model.Design.Length;

    public int Count => values.Length / _width;

    public static int Width(SpatialModel model) =>
        Leading + model.Design.Length + model.Extras + (model.Priors.Psi is null ? 0 : 2) + (model.Priors.IsAnisotropic ? 2 : 0);

    public static Draws Allocate(int count, SpatialModel model) => new(new double[count * Width(model)], model);

    /// <summary>The numbers of so many draws, evenly spaced among all from the first.</summary>
    public static int[] EvenlySpaced(int count, int all) => [.. Enumerable.Range(0, count).Select(i => (int)((long)i * all / count))];

    public CorrelationParameters Correlation(int draw)
    {
        Span<double> row = Row(draw);
        CorrelationParameters inSpace = _isAnisotropic ? new(row[0], row[1], row[2], row[^2], row[^1]) : new(row[0], row[1], row[2]);
        return _psi < 0 ? inSpace : inSpace with { Psi = row[_psi], Lambda = row[_psi + 1] };
    }

    public double Xi2(int draw) => values[draw * _width + 3];

    public double Deviance(int draw) => values[draw * _width + 4];

    public double Jitter(int draw) => values[draw * _width + 5];

    public Span<double> Beta(int draw) => values.AsSpan(draw * _width + Leading, Coefficients);

    /// <summary>Of a latent model: the standard deviation of each penalised term, and then any dispersion.</summary>
    public Span<double> Extras(int draw) => values.AsSpan(draw * _width + Leading + Coefficients, model.Extras);

    public void Set(int draw, CorrelationParameters correlation, double xi2, double deviance, double jitter)
    {
        Span<double> row = Row(draw);
        ReadOnlySpan<double> leading = [correlation.Phi, correlation.Shape, correlation.Kappa, xi2, deviance, jitter];
        leading.CopyTo(row);
        if (_psi >= 0)
        {
            row[_psi] = correlation.Psi;
            row[_psi + 1] = correlation.Lambda;
        }

        if (_isAnisotropic)
        {
            row[^2] = correlation.Azimuth;
            row[^1] = correlation.Ratio;
        }
    }

    /// <summary>Whether a draw is the one before it again, as when a move is rejected.</summary>
    public bool Repeats(int draw) => draw > 0 && Row(draw).SequenceEqual(Row(draw - 1));

    /// <summary>Some of the draws, in the order given.</summary>
    public Draws At(IReadOnlyList<int> draws)
    {
        Draws chosen = Allocate(draws.Count, model);
        for (int i = 0; i < draws.Count; i++)
        {
            Row(draws[i]).CopyTo(chosen.Row(i));
        }

        return chosen;
    }

    /// <summary>Some quantity at every draw.</summary>
    public double[] Series(Func<int, double> quantity)
    {
        double[] series = new double[Count];
        for (int draw = 0; draw < series.Length; draw++)
        {
            series[draw] = quantity(draw);
        }

        return series;
    }

    /// <summary>At the posterior means of log φ, the log shape, κ, log ψ, λ and the stretch.</summary>
    public CorrelationParameters Centre()
    {
        double Mean(Func<CorrelationParameters, double> quantity) => Series(d => quantity(Correlation(d))).Average();
        var centre = new CorrelationParameters(
            Math.Exp(Mean(p => Math.Log(p.Phi))),
            Math.Exp(Mean(p => Math.Log(p.Shape))),
            Mean(p => p.Kappa)
        );
        centre = _psi < 0 ? centre : centre with { Psi = Math.Exp(Mean(p => Math.Log(p.Psi))), Lambda = Mean(p => p.Lambda) };
        return _isAnisotropic ? centre.With(new(Mean(p => p.Stretch.A), Mean(p => p.Stretch.B))) : centre;
    }

    private Span<double> Row(int draw) => values.AsSpan(draw * _width, _width);
}
