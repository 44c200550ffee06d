using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Geostatistics;

/// <summary>Turns a job's <c>model</c> into structures whose free parameters are NaN.</summary>
internal static class ModelReader
{
    private const int MostStructures = 6;

    /// <param name="extent">The extent of the data. A range must be within twelve orders of magnitude of it.</param>
    public static CovarianceModel Read(JobInputs inputs, StructureSpec[] specs, int responses, double extent, bool hasTimes)
    {
        if (specs.Length is 0 or > MostStructures)
        {
            throw inputs.Error(
                "model",
                $"list from 1 to {MostStructures} structures, as in [nugget, spherical], or leave the key out to have a model chosen."
            );
        }

        var model = new CovarianceModel([.. specs.Select((spec, s) => Read(inputs, $"model[{s}]", spec, responses, extent))]);
        int timed = model.Structures.ToList().FindIndex(structure => structure.ChangesInTime);
        inputs.Refuse(
            ($"model[{timed}]", timed >= 0 && !hasTimes, "a structure in time needs 'data.time'."),
            (
                "model",
                timed < 0 && hasTimes && model.Structures.Any(structure => !structure.Family.IsNoise),
                "no structure changes in time, so all times would get one map. Give one a 'time' or a 'speed', or leave 'model' out."
            )
        );
        if (model.Structures.Count(structure => structure.Family.IsNoise && structure.HasFreeSill) > 1)
        {
            throw inputs.Error(
                "model",
                "the data cannot tell two kinds of white noise apart. Give the 'sill' of all but one 'nugget' or 'error'."
            );
        }

        return Enumerable.Range(0, responses).All(a => model.Structures.Any(structure => structure.Sill[a, a] != 0))
            ? model
            : throw inputs.Error("model", "a response has no variance in it. Give a sill above zero, or leave one out to have it fitted.");
    }

    private static Structure Read(JobInputs inputs, string key, StructureSpec spec, int responses, double extent)
    {
        StructureFamily family = StructureFamily.Find(spec.Family)
            ?? throw inputs.Error(
                $"{key}.family",
                $"'{spec.Family}' is not a family. {Spelling.Suggest(spec.Family, [.. StructureFamily.All.Select(f => f.Name)], "families")}"
            );
        bool hasDirection = family.Kind is StructureKind.Bounded or StructureKind.Unbounded;
        (string Name, object? Value, bool Applies)[] keys =
        [
            ("sill", spec.Sill, spec.Slope is null || family.Kind != StructureKind.Unbounded),
            ("slope", spec.Slope, family.Kind == StructureKind.Unbounded),
            ("range", spec.Range, family.Kind == StructureKind.Bounded),
            ("nu", spec.Nu, family.Shape?.Name == "nu"),
            ("exponent", spec.Exponent, family.Shape?.Name == "exponent"),
            ("azimuth", spec.Azimuth, hasDirection),
            ("ratio", spec.Ratio, hasDirection),
            ("anisotropic", spec.Anisotropic, hasDirection),
            ("time", spec.Time, family.Kind is StructureKind.Bounded or StructureKind.Constant),
            ("speed", spec.Speed, family.Kind == StructureKind.Bounded),
            ("metric", spec.Metric, family.Kind == StructureKind.Bounded),
        ];
        if (keys.FirstOrDefault(given => given.Value is not null && !given.Applies).Name is { } stray)
        {
            throw inputs.Error(
                $"{key}.{stray}",
                $"the {family.Name} family has no such parameter. Remove it; its keys are: {string.Join(", ", keys.Where(k => k.Applies).Select(k => k.Name))}."
            );
        }

        if (spec.Anisotropic is not null && (spec.Azimuth ?? spec.Ratio) is not null)
        {
            throw inputs.Error(
                $"{key}.anisotropic",
                "this fits both 'azimuth' and 'ratio'. Remove it: of those two, one that is left out is fitted."
            );
        }

        inputs.Refuse(
            (
                key,
                family.Kind == StructureKind.Constant && spec.Time is null,
                "what all places share needs a 'time', as in {family: exponential}."
            ),
            (
                key,
                new object?[] { spec.Time, spec.Speed, spec.Metric }.Count(one => one is not null) > 1,
                "give one of 'time', 'speed' and 'metric'."
            )
        );

        double Within(string name, double? value, Interval limits, double otherwise) =>
            value is not double given ? otherwise
            : limits.Contains(given) ? given
            : throw inputs.Error(
                $"{key}.{name}",
                FormattableString.Invariant($"{given} is out of bounds. Give a number from {limits.Low:G3} to {limits.High:G3}.")
            );
        Structure free = Structure.Free(family, responses);
        bool anisotropic = spec.Anisotropic ?? ((spec.Azimuth ?? spec.Ratio) is not null && spec.Ratio != 1);
        return free with
        {
            Sill = (spec.Sill ?? spec.Slope) is { } sill
                ? ReadSill(inputs, $"{key}.{(spec.Sill is null ? "slope" : "sill")}", sill, responses)
                : free.Sill,
            Range = Within("range", spec.Range, extent > 0 ? new(1e-12 * extent, 1e12 * extent) : new(0, double.MaxValue), free.Range),
            Shape = family.Shape is { } shape ? Within(shape.Name, spec.Nu ?? spec.Exponent, shape.Limits, free.Shape) : 1,
            Azimuth = Within("azimuth", spec.Azimuth, new(-360, 360), anisotropic ? double.NaN : 0),
            Ratio = spec.Ratio == 0 ? 0 : Within("ratio", spec.Ratio, new(1e-12, 1), anisotropic ? double.NaN : 1),
            Speed = Within("speed", spec.Speed, new(1e-30, 1e30), spec.Metric == true ? double.NaN : 0),
            Time = spec.Time is null ? null : ReadTime(inputs, $"{key}.time", spec.Time),
        };
    }

    /// <summary>It has the keys of a structure in space, along one axis.</summary>
    private static TimeCorrelation ReadTime(JobInputs inputs, string key, TimeStructureSpec spec)
    {
        var alike = new StructureSpec
        {
            Family = spec.Family,
            Range = spec.Range,
            Nu = spec.Nu,
            Exponent = spec.Exponent,
        };
        bool isBounded = StructureFamily.Find(spec.Family) is null or { Kind: StructureKind.Bounded };
        inputs.Refuse(($"{key}.family", !isBounded, "a correlation in time needs a family with a range, such as exponential."));
        Structure read = Read(inputs, key, alike, 1, 0);
        return new(read.Family.Correlation!, read.Range, read.Shape);
    }

    private static double[,] ReadSill(JobInputs inputs, string key, SillSpec spec, int responses)
    {
        double[][] rows = spec switch
        {
            { Value: double value, Matrix: null } =>
            [
                [value],
            ],
            { Value: null, Matrix: { } matrix } => matrix,
            _ => [],
        };
        if (rows.Length != responses || rows.Any(row => row.Length != responses))
        {
            throw inputs.Error(
                key,
                responses == 1
                    ? "give one number."
                    : $"give a matrix with a row and a column for each of the {responses} responses, as in [[1, 0.5], [0.5, 2]]."
            );
        }

        double[,] sill = SillMatrix.Of(responses, (a, b) => rows[a][b]);
        bool isSound = rows.Index()
            .All(row =>
                row.Item.Index()
                    .All(entry =>
                        entry.Item == sill[row.Index, entry.Index] && entry.Item is 0 or (> 1e-140 and < 1e140) or (< -1e-140 and > -1e140)
                    )
            );
        if (!isSound || !SillMatrix.IsValid(sill))
        {
            throw inputs.Error(
                key,
                responses == 1
                    ? "give zero, or a number from 1e-140 to 1e140."
                    : "the matrix must be symmetric and positive semi-definite. Check that no cross term passes the root of the product of its two variances."
            );
        }

        double[,] correlations = SillMatrix.Project(SillMatrix.Correlations(sill));
        return responses == 1 ? sill : SillMatrix.Of(responses, (a, b) => correlations[a, b] * Math.Sqrt(sill[a, a] * sill[b, b]));
    }
}
