using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Patterns;

/// <summary>The places in the window at which a job maps an intensity: a grid of its own, unless the job names others.</summary>
internal sealed class MapTargets
{
    public const int MaxPlaces = 4_000_000;

    private readonly UsableTargets _targets;
    private readonly Lazy<MapImage> _image;
    private readonly Plane _plane;

    public MapTargets(EventData data, TargetsSpec? spec, Func<Site, bool>? usable = null)
    {
        (_plane, Spec) = (data.Plane, spec ?? new() { Cell = Display.RoundDown(data.Window.Bounds.LongerSide / 160) });
        if (data.Window.Area / (Spec.Cell * Spec.Cell) > MaxPlaces)
        {
            throw data.Inputs.Error(
                "targets.cell",
                $"the window holds more than {MaxPlaces:N0} such cells, which is the limit. Use larger cells; the unit is that of the working system."
            );
        }

        double[] Mask(Frame frame) =>
            Array.ConvertAll(frame.Sites, site =>
                site.IsFinite && data.Window.Holds(site) && usable?.Invoke(site) != false ? 0 : double.NaN
            );
        _targets = new(TargetSet.Read(data.Inputs, Spec, data.Workspace, new Variables([], []), TargetSet.MostHeldCells), frame =>
            [Mask(frame)]
        );
        if (_targets.Count is 0 or > MaxPlaces)
        {
            throw data.Inputs.Error(
                "targets",
                $"{_targets.Count:N0} of them are in the window, and from 1 to {MaxPlaces:N0} can be mapped. Check their size and their system."
            );
        }

        if (Spec.File is not null && _targets.Count < _targets.Candidates)
        {
            data.Inputs.Warnings.Add(
                $"{_targets.Candidates - _targets.Count:N0} of the {_targets.Candidates:N0} target points get an empty result, because they are outside the window or lack a covariate."
            );
        }

        (Sites, _image) = (_targets.Set.Read(_targets[..]).Sites, new(_targets.Image));
    }

    /// <summary>With its defaults filled in.</summary>
    public TargetsSpec Spec { get; }

    public Site[] Sites { get; }

    public override string ToString() =>
        $"{Sites.Length:N0} {_targets.Set.Noun}{(Spec.Cell is double cell ? $" of {_plane.Length(cell)}" : "")}";

    /// <param name="values">For each of the layout's quantities, its value at each site.</param>
    public void Write(ResultFolder results, ResultLayout layout, IReadOnlyList<double[]> values)
    {
        using ITargetWriter writer = _targets.Set.Open(results, layout);
        double[] row = new double[values.Count];
        foreach ((int site, int place) in _targets[..].Index())
        {
            for (int k = 0; k < row.Length; k++)
            {
                row[k] = values[k][site];
            }

            writer.Write(place, row);
        }

        writer.Complete();
    }

    /// <param name="scale">Multiplies the values.</param>
    public Figure Map(string title, double[] values, Palette palette, double scale = 1, Interval? range = null) =>
        _plane
            .Drawer(_image.Value)
            .Continuous(
                title,
                [.. _image.Value.Shown.Select(place => _targets.RankOf(place) is >= 0 and int site ? scale * values[site] : double.NaN)],
                palette,
                range
            );
}
