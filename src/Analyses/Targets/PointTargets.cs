using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>Every row of a table. Results repeat the coordinates as the table gives them.</summary>
internal sealed class PointTargets : TargetSet
{
    private readonly PlaceTable _places;
    private readonly Box _dataBounds;

    public PointTargets(JobInputs inputs, InputPath file, TargetsSpec spec, Workspace workspace, Variables covariates)
    {
        (_places, _dataBounds) = (new PlaceTable(inputs, "targets", file, spec, workspace.Data), workspace.Bounds);
        Frame = covariates.Read(_places, _places.Filter(null), workspace.System);
        workspace.RequireNear(file.Path, Box.Around(Frame.Sites));
    }

    public override Frame Frame { get; }

    public override string Noun => "points";

    public override MapImage Image() => MapImage.OfPoints(Frame.Sites, _dataBounds);

    public override ITargetWriter Open(ResultFolder results, ResultLayout layout) =>
        new Writer(results.Csv($"{layout.Name}.csv", ["point", "x", "y", .. layout.Keys, .. layout.Columns]), layout, _places.Sites);

    private sealed class Writer(CsvWriter csv, ResultLayout layout, Site[] sites) : ITargetWriter
    {
        private readonly Cell[] _row = new Cell[3 + layout.Keys.Length + layout.Columns.Length];
        private int _next;

        public void Write(int place, ReadOnlySpan<double> values)
        {
            SkipTo(place);
            WriteNext(values);
        }

        public void Complete() => SkipTo(sites.Length);

        public void Dispose() => csv.Dispose();

        private void SkipTo(int place)
        {
            while (_next < place)
            {
                WriteNext([]);
            }
        }

        private void WriteNext(ReadOnlySpan<double> values)
        {
            (_row[1], _row[2]) = (sites[_next].X, sites[_next].Y);
            _row[0] = ++_next;
            for (int group = 0; group < layout.Groups.Length; group++)
            {
                for (int key = 0; key < layout.Keys.Length; key++)
                {
                    _row[3 + key] = layout.Groups[group][key];
                }

                for (int column = 0; column < layout.Columns.Length; column++)
                {
                    double value = values.IsEmpty ? double.NaN : values[group * layout.Columns.Length + column];
                    _row[3 + layout.Keys.Length + column] =
                        column == layout.Coded?.Column && value > 0 ? (Cell)layout.Coded.Value.Name(group, (int)value) : value;
                }

                csv.Write(_row);
            }
        }
    }
}
