using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>Opens one grid of a NetCDF file as a raster, by the CF conventions.</summary>
internal sealed class CfRaster(GeoTransform transform, CoordinateSystem? system) : IRasterMetadata
{
    public const string Regrid = "Regrid it with: gdalwarp -t_srs EPSG:4326 NETCDF:in.nc:VARIABLE out.tif";

    public static bool Resembles(byte[] start) => ClassicNetCdf.Resembles(start) || Hdf5NetCdf.Resembles(start);

    /// <param name="declared">The system that the job gives, in which case the file's is not read.</param>
    public static RasterSource Open(InputFile file, RasterChoice choice, CoordinateSystem? declared)
    {
        var reader = new ReadAhead(file);
        NetCdfVariable[] all = ClassicNetCdf.Resembles(file.Start) ? ClassicNetCdf.Variables(reader) : Hdf5NetCdf.Variables(reader);
        ILookup<string, NetCdfVariable> byName = all.ToLookup(variable => variable.Name);
        NetCdfVariable? CoordinateOf(Dimension dimension) =>
            byName[dimension.Name].FirstOrDefault(one => one.Type is not null && one.Dimensions.SequenceEqual([dimension]));
        CfAxis[] AxesOf(NetCdfVariable variable) => [.. variable.Dimensions.Select(own => new CfAxis(file.Name, own, CoordinateOf(own)))];

        NetCdfVariable chosen = Choose(file.Name, all, AxesOf, choice);
        CfAxis[] axes = AxesOf(chosen);
        int x = Array.FindIndex(axes, axis => axis.IsEastward);
        int y = Array.FindIndex(axes, axis => axis.IsNorthward);
        (double firstX, double stepX) = axes[x].Spacing();
        (double firstY, double stepY) = axes[y].Spacing();
        int columns = (int)axes[x].Dimension.Length;
        int rows = (int)axes[y].Dimension.Length;
        Raster.RequireSize(file.Name, columns, rows);

        bool inKilometres = axes[x].Units is "km" or "kilometer" or "kilometers" or "kilometre" or "kilometres";
        CoordinateSystem? system = declared ?? SystemOf(file.Name, all, chosen, axes[x], inKilometres ? 1000 : 1);
        double unit = inKilometres && system?.Definition is { Projection: not null } projected ? 1000 / projected.Unit : 1;

        // The band is turned north up, whichever way the rows are stored.
        double top = Math.Max(firstY, firstY + (rows - 1) * stepY);
        var centres = new GeoTransform(unit * firstX, unit * stepX, 0, unit * top, 0, -unit * Math.Abs(stepY));
        var values = new CfValues(chosen);
        var layout = new NetCdfBand.Layout(new CfSlice(file.Name, choice).Start(axes), x, y, IsSouthFirst: stepY > 0);
        var band = new NetCdfBand(reader, chosen, values, layout);
        return new(band, [new CfRaster(centres.FromCentre(), system)]) { Scaling = values.Scaling };
    }

    public GeoTransform? Transform() => transform;

    public CoordinateSystem? System() => system;

    private static NetCdfVariable Choose(string file, NetCdfVariable[] all, Func<NetCdfVariable, CfAxis[]> axesOf, RasterChoice choice)
    {
        static bool SpanGrid(CfAxis[] axes) =>
            axes.Count(axis => axis.IsEastward) == 1
            && axes.Count(axis => axis.IsNorthward) == 1
            && axes.All(axis => axis.Dimension.Length > 0);
        NetCdfVariable[] grids = [.. all.Where(variable => variable.Type is not null && SpanGrid(axesOf(variable)))];
        if (grids.Length == 0)
        {
            throw new InvalidDataException(
                $"{file} has no variable with values along a longitude and a latitude, or along x and y. "
                    + $"A rotated pole, a curvilinear grid and a list of stations are not read. {Regrid}"
            );
        }

        // A projected grid often comes with the longitude and latitude of each cell.
        HashSet<string> auxiliary = [.. all.SelectMany(variable => variable.Text("coordinates")?.Split(' ') ?? [])];
        bool IsMeant(NetCdfVariable grid) => choice.Variable is null ? !auxiliary.Contains(grid.Name) : grid.Name == choice.Variable;
        if (Array.FindAll(grids, IsMeant) is [var only])
        {
            return only;
        }

        string fault = choice.Variable is null ? "several variables" : $"no variable '{choice.Variable}' on a grid";
        string names = Layers.List(grids.Select(grid => grid.Name));
        throw new InvalidDataException($"{file} has {fault}. {choice.Advice("variable", "one of them")} Those on a grid are: {names}.");
    }

    private static CoordinateSystem? SystemOf(string file, NetCdfVariable[] all, NetCdfVariable variable, CfAxis x, double metres)
    {
        // The long form is "crs: x y", with a mapping for each pair of coordinates.
        string? name = variable.Text("grid_mapping")?.Split(':')[0].Trim();
        return Array.Find(all, one => one.Name.Split('/')[^1] == name) is { } mapping ? new CfGridMapping(file, mapping).Read(metres)
            : x.Kind == AxisKind.Longitude ? CoordinateSystem.LonLat
            : null;
    }
}
