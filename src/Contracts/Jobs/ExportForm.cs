namespace ActorGeo.Contracts.Jobs;

/// <summary>The values of the key <c>export</c>.</summary>
internal static class ExportForm
{
    public const string GeoPackage = "geopackage";
    public const string Boundaries = "boundaries";
    public const string Parquet = "parquet";
    public const string NetCdf = "netcdf";

    public static bool Exports(this JobSpec job, string form) => job.Export?.Contains(form) == true;
}
