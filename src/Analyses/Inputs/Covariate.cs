using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The systems in which a covariate is read.</summary>
/// <param name="Declared">That of its file, if the job gives it.</param>
/// <param name="Assumed">That of a file which names none.</param>
/// <param name="Working">The one in which distances are measured.</param>
internal sealed record CovariateSystems(CoordinateSystem? Declared, CoordinateSystem Assumed, CoordinateSystem Working);

/// <summary>A variable that has a value, or none, at any place. A coordinator and a node read it alike. Threads may share one.</summary>
internal abstract class Covariate(CovariateData data)
{
    /// <summary>What a node needs to open the same one.</summary>
    public CovariateData Data => data;

    /// <summary>That of the sites at which it is read.</summary>
    public abstract CoordinateSystem System { get; }

    /// <summary>The most memory that it holds.</summary>
    public abstract long Bytes { get; }

    /// <summary>The raster on whose cells it is constant; null for a vector file.</summary>
    public virtual Raster? Raster => null;

    /// <summary>If it holds text, the words, which its values number from 0.</summary>
    public virtual string[]? Words => null;

    /// <summary>Checks a covariate's keys, and opens it on the coordinator.</summary>
    /// <param name="key">Where the job describes it.</param>
    public static Covariate Open(JobInputs inputs, string key, CovariateSpec spec, CovariateSystems systems)
    {
        systems = systems with { Declared = inputs.System($"{key}.crs", spec.Crs) ?? systems.Declared };
        CovariateData data = CovariateData.Of(key, spec, systems, inputs.Files);
        bool isRaster = data.Content == Content.Raster;
        string[] foreign = isRaster ? ["layer", "cell"] : ["band", "variable", "time", "slice"];
        foreach (string own in foreign)
        {
            inputs.Forbid($"{key}.{own}", $"this key is for {(isRaster ? "a distance or an attribute" : "a raster")}.");
        }

        inputs.Refuse(
            (key, spec is { Measure: not null, Attribute: not null }, "give either 'measure' or 'attribute'."),
            (key, spec.Band is not null && (spec.Time ?? (object?)spec.Slice) is not null, "give either 'band', or 'time' and 'slice'."),
            (
                key,
                isRaster && Path.GetExtension(data.Path).ToUpperInvariant() is ".SHP" or ".GEOJSON" or ".GPKG" or ".KML",
                $"{spec.File} is a vector file. Write {{file: {spec.File}, measure: distance}}, or name a column as 'attribute'."
            )
        );
        InputFile file = isRaster ? inputs.Open(spec.File) : inputs.Open(spec.File, data.Content, key, spec.Layer);
        return Open(data, file, systems, inputs.Warn);
    }

    public static Covariate Open(CovariateData data, InputFile file, CovariateSystems systems, Action<string> warn)
    {
        var options = new TableOptions
        {
            Key = data.Key,
            Part = file.Layer,
            Warn = warn,
        };
        return data.Content switch
        {
            Content.Features => new DistanceCovariate(data, file, options, systems),
            Content.Polygons => new AttributeCovariate(data, file, options, systems),
            _ => new RasterCovariate(data, Raster.Read(file, systems.Declared, systems.Assumed, warn, data.Choice)),
        };
    }

    /// <summary>Gives the value at a site, or NaN. Each thread asks for a function of its own.</summary>
    public abstract Func<Site, double> ForOneThread();

    /// <summary>The values at some sites of another system.</summary>
    public double[] At(Site[] sites, CoordinateSystem system)
    {
        Site[] own = [.. sites.Select(system.To(System))];
        Func<Site, double> valueAt = ForOneThread();
        double[] values = new double[own.Length];

        // From south to north, so that scattered sites decode each part of a large raster only once.
        foreach (int place in Enumerable.Range(0, own.Length).OrderBy(place => own[place].Y))
        {
            values[place] = valueAt(own[place]);
        }

        return values;
    }

    /// <summary>Its values as the levels of a factor.</summary>
    public string?[] Levels(double[] values) => Variables.Levels(values, Words);

    /// <summary>Warns if it has a value everywhere, but its file seems to be in the wrong system.</summary>
    /// <param name="study">Around the data or the window, in the working system.</param>
    public virtual void WarnIfFar(JobInputs inputs, Box study) { }

    /// <summary>Refuses a formula that computes with text.</summary>
    public void RequireNumbers(string name)
    {
        if (Words is not null)
        {
            throw new InputException(
                $"{data.Path}: '{data.Attribute}' holds text such as '{Words[^1]}', but a formula needs '{name}' as a number. "
                    + $"Write factor({name}), or correct the column."
            );
        }
    }
}
