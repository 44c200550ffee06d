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

    private readonly TargetSet _targets;

    /// <summary>The places of the targets' frame that get a value.</summary>
    private readonly int[] _usable;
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

        _targets = TargetSet.Read(data.Inputs, Spec, data.Workspace, new Variables([], []));
        Site[] all = _targets.Frame.Sites;
        _usable =
        [
            .. Enumerable
                .Range(0, all.Length)
                .Where(place => all[place].IsFinite && data.Plane.Holds(all[place]) && usable?.Invoke(all[place]) != false),
        ];
        if (_usable.Length is 0 or > MaxPlaces)
        {
            throw data.Inputs.Error(
                "targets",
                $"{_usable.Length:N0} of them are in the window, and from 1 to {MaxPlaces:N0} can be mapped. Check their size and their system."
            );
        }

        if (Spec.File is not null && _usable.Length < all.Length)
        {
            data.Inputs.Warnings.Add(
                $"{all.Length - _usable.Length:N0} of the {all.Length:N0} target points get an empty result, because they are outside the window or lack a covariate."
            );
        }

        (Sites, _image) = (Array.ConvertAll(_usable, place => all[place]), new(_targets.Image));
    }

    /// <summary>With its defaults filled in.</summary>
    public TargetsSpec Spec { get; }

    public Site[] Sites { get; }

    public override string ToString() =>
        $"{Sites.Length:N0} {_targets.Noun}{(Spec.Cell is double cell ? $" of {_plane.Length(cell)}" : "")}";

    /// <param name="values">For each of the layout's quantities, its value at each site.</param>
    public void Write(ResultFolder results, ResultLayout layout, IReadOnlyList<double[]> values)
    {
        using ITargetWriter writer = _targets.Open(results, layout);
        double[] row = new double[values.Count];
        for (int site = 0; site < _usable.Length; site++)
        {
            for (int k = 0; k < row.Length; k++)
            {
                row[k] = values[k][site];
            }

            writer.Write(_usable[site], row);
        }

        writer.Complete();
    }

    /// <param name="scale">Multiplies the values.</param>
    public Figure Map(string title, double[] values, Palette palette, double scale = 1, Interval? range = null) =>
        _plane
            .Drawer(_image.Value)
            .Continuous(
                title,
                [
                    .. _image.Value.Shown.Select(place =>
                        Array.BinarySearch(_usable, place) is >= 0 and int site ? scale * values[site] : double.NaN
                    ),
                ],
                palette,
                range
            );
}
