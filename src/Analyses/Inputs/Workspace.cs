using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The plane in which a job works: its data's places, its working system, and its window.</summary>
internal sealed class Workspace
{
    public Workspace(JobInputs inputs, DataJobSpec job)
    {
        Data = new PlaceTable(inputs, "data", job.Data.File, job.Data);
        Rows = Data.Filter(job.Data.Where);
        int[] locatedRows = [.. Rows.Where(row => Data.Sites[row].IsFinite)];
        Site[] located = Data.Sites.At(locatedRows);
        if (located.Length == 0)
        {
            throw Rows.Length == 0
                ? inputs.Error("data.where", $"no row of {job.Data.File} matches. Check the values.")
                : new InputException($"No row of {job.Data.File} has both coordinates. Check the columns '{Data.X}' and '{Data.Y}'.");
        }

        System = MetricSpace.WorkingSystem(inputs, job, Data.System, located);
        if (System.IsGeographic || System.IsPlanar != Data.System.IsPlanar)
        {
            throw inputs.Error(
                "crs",
                System.IsGeographic
                    ? "distances need a projected system. Give the data's own system as 'data.crs', and leave this key out to get a local projection."
                    : "data can be converted only between two known systems. Give the data's own as 'data.crs', or leave this key out."
            );
        }

        Site[] working = [.. located.Select(Data.System.To(System))];
        Bounds = Box.Around(working);
        Data.Covariates = new(inputs, job, this);
        int[] placed = [.. Enumerable.Range(0, working.Length).Where(place => working[place].IsFinite)];

        // 'explore' lists strays in its results, and a window drops and lists the events that lie outside it.
        if (job is not (ExploreSpec or EventJobSpec { Window.Shape: null }))
        {
            // A station with a long series counts once.
            int[] own = Data.MeasuredAt is null ? placed : [.. placed.DistinctBy(place => working[place])];
            SiteWarnings.OfStrays(inputs, Data, locatedRows.At(own), working.At(own));
        }

        SiteWarnings.OfZones(inputs, Data, locatedRows);

        // No index depends on a distance.
        if (job is not IndicesSpec && !System.MeasuresChords)
        {
            SiteWarnings.OfDistortion(inputs, System, working.At(placed));
        }

        // A worldwide window would fail first, and for a less telling reason.
        if (job is EventJobSpec)
        {
            SiteWarnings.RequireFlat(inputs, System, working.At(placed), strays: 0.25);
        }

        if (job.Window is not null)
        {
            Window = new WindowSource(inputs, job.Window).ToRegion(Data.System, System, working.At(placed));
            RequireNear(job.Window.File is null ? "The window" : $"The window {job.Window.File}", Window.Bounds);
        }
    }

    public PlaceTable Data { get; }

    /// <summary>The rows of the data that pass its filter, and are not <see cref="Exclude">excluded</see>.</summary>
    public int[] Rows { get; private set; }

    public CoordinateSystem System { get; }

    /// <summary>Around the data, in the working system.</summary>
    public Box Bounds { get; }

    /// <summary>In the working system.</summary>
    public Region? Window { get; }

    public void Exclude(IEnumerable<int> rows) => Rows = [.. Rows.Except(rows)];

    /// <summary>The data's keys with their defaults filled in.</summary>
    public DataSpec Resolve(DataSpec data) => data with { X = Data.X, Y = Data.Y, Crs = Data.System.Code };

    /// <summary>Refuses something that lies further from the data than the data's own extent.</summary>
    public void RequireNear(string what, Box bounds)
    {
        static string Span(Box box) =>
            $"x {Display.Number(box.X.Low, 4)} to {Display.Number(box.X.High, 4)}, y {Display.Number(box.Y.Low, 4)} to {Display.Number(box.Y.High, 4)}";
        if (!Bounds.Grow(Bounds.Diagonal).Overlaps(bounds))
        {
            throw new InputException(
                $"{what} does not overlap the data: it spans {Span(bounds)}, and the data {Span(Bounds)}. "
                    + $"Check for swapped x and y, or a wrong or missing 'crs' (the data's is {Data.System.Name})."
            );
        }
    }
}
