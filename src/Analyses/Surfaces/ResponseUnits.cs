using ActorGeo.Analyses.Maps;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>Gives the results that are on the data's scale the units of their responses.</summary>
internal static class ResponseUnits
{
    public static MapSchema WithUnitsOf(this MapSchema schema, SurfaceMap map)
    {
        IReadOnlyList<ResponseSpec> specs = ((FittedSpec)map.Inputs.Document.Spec).ListResponses();
        Dictionary<string, string> units = map
            .Responses.Index()
            .ToDictionary(one => one.Item.Name, one => Display.Text(specs[one.Index].Unit ?? one.Item.UnitIn(map.Workspace.Data.Table)));
        schema.SetUnits(["predictions", "surface_predictions", "realisations"], labels => units[labels[0]]);
        return schema;
    }
}
