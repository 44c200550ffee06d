using ActorGeo.Analyses.Ensembles;
using ActorGeo.Analyses.Ensembles.Planning;
using ActorGeo.Analyses.Ensembles.Zones;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Scheduling;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Fits;

/// <summary>
/// A job that fits one model or compares several, or reuses their fits; maps the best; and answers questions of that map.
/// </summary>
internal sealed class FittedAnalysis : IJobKind
{
    /// <summary>A variant with less weight would add its whole cost to the map, and nothing that shows.</summary>
    private const double LeastWeight = 0.001;

    private readonly JobInputs _inputs;
    private readonly FittedSpec _spec;
    private readonly Variant[] _variants;
    private readonly VariantWarnings _warnings;
    private readonly IMapQuestion[] _questions;

    public FittedAnalysis(JobInputs inputs, ModelOpener open)
    {
        _inputs = inputs;
        _spec = (FittedSpec)inputs.Document.Spec;
        _variants = Variant.Open(inputs, open);
        _warnings = new(inputs, HasVariants ? _variants : []);
        _warnings.AddShared();
        string[] Order(Variant variant) => [.. variant.Model.Responses.Select(response => response.Name)];
        inputs.Refuse(
            ("validate", HasVariants && !First.Validation.IsWanted, "variants are compared by their validation. Remove this key."),
            (
                "variants",
                _variants
                    .SelectMany(variant => variant.Model.Responses)
                    .GroupBy(one => one.Name, one => one.Measure)
                    .Any(own => own.Distinct().Count() > 1),
                "they take a response as different kinds of data, such as counts and measurements, whose scores cannot be compared. "
                    + "Run separate jobs."
            ),
            (
                "stack",
                IsStacked && !(HasVariants && First.Surface is not null),
                "it maps the mixture of 'variants' at 'targets'. Add those, or remove this key."
            ),
            (
                "stack",
                IsStacked && !_variants.All(variant => Order(variant).SequenceEqual(Order(_variants[0]))),
                "the variants of a mixture must list their responses in one order. Reorder them, or remove this key."
            )
        );
        _questions = [.. Questions()];
        if (_spec.ReusedFile is { } file)
        {
            FitReuse.Restore(inputs, file, _variants);
        }
    }

    public JobSpec Resolved =>
        First.Resolved with
        {
            Variants = HasVariants
                ? _variants.ToDictionary(variant => variant.Name, variant => VariantSpec.Between(First.Resolved, variant.Model.Resolved))
                : null,
        };

    public IReadOnlyList<string> Description
    {
        get
        {
            Setting[] shared = [.. First.Settings.Where(setting => _variants.All(variant => variant.Model.Settings.Contains(setting)))];
            IEnumerable<string> own = _variants.SelectMany(variant =>
                variant.Model.Settings.Except(shared).Select(setting => $"Variant {variant.Name}: {setting}")
            );
            string[] reuse = _spec.Reuse is null ? [] : [$"Reused: the fit in {_spec.Reuse}"];
            return [.. shared.Select(setting => setting.ToString()), .. own, .. Settings.Select(setting => setting.ToString()), .. reuse];
        }
    }

    public Cost Cost
    {
        get
        {
            Cost[] more =
            [
                .. _variants.Skip(1).Select(variant => variant.Model.CostOfFit),
                .. _questions.Select(question => question.Cost),
            ];
            double saved = _spec.Reuse is null ? 0 : _variants.Sum(variant => variant.Model.CostOfFit.CpuSeconds);
            return new(
                First.Cost.CpuSeconds + more.Sum(cost => cost.CpuSeconds) - saved,
                First.Cost.SharedBytes + more.Sum(cost => cost.SharedBytes),
                more.Append(First.Cost).Max(cost => cost.BytesPerThread)
            );
        }
    }

    private IFittedKind First => _variants[0].Model;

    private bool HasVariants => _spec.Variants is not null;

    private bool IsStacked => _spec is BayesSpec { Stack: true };

    private Setting[] Settings =>
        [
            .. HasVariants
                ?
                [
                    new(
                        "Variants",
                        $"{_variants.Length}; {_inputs.Mark("stack", IsStacked ? "their mixture is mapped" : "the best is mapped")}"
                    ),
                ]
                : Array.Empty<Setting>(),
            .. _questions.Select(question => question.Setting),
        ];

    public IEnumerable<Stage> Run(ResultFolder results) => HasVariants ? Compare(results) : FitOne(results);

    private IEnumerable<IMapQuestion> Questions()
    {
        var asked = _spec as IMapQuestions;
        int? kept = (_spec as BayesSpec)?.Realisations;
        if (First.Surface is not { } surface)
        {
            foreach (string key in _spec is IMapQuestions ? ["zones", "new_stations", "realisations"] : Array.Empty<string>())
            {
                _inputs.Refuse((key, _inputs.Document.Has(key), "this needs 'targets'. Add them, or remove this key."));
            }

            yield break;
        }

        // Which variant will be mapped is not known yet, so the work is planned for the dearest.
        EnsembleShape shape = First.EnsembleShape with
        {
            IsMixture = IsStacked || _variants.Any(variant => variant.Model.EnsembleShape.IsMixture),
            IsGlobal = _variants.All(variant => variant.Model.EnsembleShape.IsGlobal),
        };
        if (asked?.Zones is not null || kept is not null)
        {
            yield return new JointRealisations(_inputs, asked?.Zones, kept ?? 0, surface, shape);
        }

        if (asked?.NewStations is { } stations)
        {
            yield return new NewStations(
                _inputs,
                stations,
                surface,
                shape,
                Variables.Union(_variants.Select(variant => variant.Model.Covariates))
            );
        }
    }

    private IEnumerable<Stage> FitOne(ResultFolder results)
    {
        foreach (Stage stage in First.Fit(results).Concat(Map([new(First, 1)], results)))
        {
            yield return stage;
        }

        Assessment assessment = First.Conclude(results);
        if (_spec is BayesSpec && First.Validation.IsWanted)
        {
            Comparison.WritePointwise(results, _variants, [assessment]);
        }

        Finish(First, _ => { }, _ => { }, results);
    }

    private IEnumerable<Stage> Compare(ResultFolder results)
    {
        ResultFolder[] folders =
        [
            .. _variants.Select((variant, v) => results.Within($"variants/{v + 1}-{ResultFolder.SafeName(variant.Name)}".TrimEnd('-'))),
        ];
        foreach (Stage stage in Lockstep.Of(_variants.Zip(folders, (variant, folder) => variant.Model.Fit(folder))))
        {
            yield return stage;
        }

        Assessment[] assessments = [.. _variants.Zip(folders, (variant, folder) => variant.Model.Conclude(folder))];
        var comparison = new Comparison(_inputs, _variants, assessments);
        yield return comparison.Stage();
        Variant best = comparison.Standings[0].Variant;
        comparison.Write(results);
        Comparison.WritePointwise(results, _variants, assessments);
        results.CopyUp(folders[Array.IndexOf(_variants, best)]);

        Standing[] mixed = [.. comparison.Standings.Where(one => one.Variant == best || (IsStacked && one.Weight >= LeastWeight))];
        double total = mixed.Sum(one => one.Weight);
        foreach (Stage stage in Map([.. mixed.Select(one => new Share(one.Variant.Model, IsStacked ? one.Weight / total : 1))], results))
        {
            yield return stage;
        }

        Sensitivity? sensitivity = best.Model.Ensemble is { Surface.Totals.Count: > 0 } mapped
            ? new(mapped.Surface, [.. comparison.Standings.Select(one => one.Variant)])
            : null;
        foreach (Stage stage in sensitivity?.Stages(results) ?? [])
        {
            yield return stage;
        }

        string[] others = _warnings.AddOwn([.. mixed.Select(one => one.Variant)]);
        void AfterMaps(Report report)
        {
            if (sensitivity is not null && _variants.Length > 1)
            {
                VariantSections.WriteSensitivity(report, sensitivity);
            }
        }

        Finish(
            best.Model,
            report => VariantSections.WriteComparison(report, comparison, First.Responses[0], IsStacked, others),
            AfterMaps,
            results
        );
    }

    private IEnumerable<Stage> Map(Share[] stack, ResultFolder results)
    {
        IFittedKind model = stack[0].Model;
        foreach (Stage stage in model.Map(stack, results))
        {
            yield return stage;
        }

        foreach (
            Stage stage in _questions
                .Where(_ => model.Ensemble!.Surface.Totals.Count > 0)
                .SelectMany(question => question.Stages(model.Ensemble!, results))
        )
        {
            yield return stage;
        }
    }

    private void Finish(IFittedKind mapped, Action<Report> first, Action<Report> afterMaps, ResultFolder results)
    {
        void AfterMaps(Report report)
        {
            Array.ForEach(_questions, question => question.Write(report));
            afterMaps(report);
        }

        // The report of a reused fit is that of a fresh one, byte for byte.
        SavedFit.Write(results.Claim(ResultNames.Fit), Array.ConvertAll(_variants, SavedFit.Of));
        results.Write(mapped.Report(new(first, AfterMaps, Settings, (FittedSpec)Resolved with { Reuse = null })), _inputs);
    }
}
