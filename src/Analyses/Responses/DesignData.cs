using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Statistics.Regression;
using MessagePack;

namespace ActorGeo.Analyses.Responses;

/// <summary>How the columns of a trend are handed to the arithmetic.</summary>
internal enum DesignForm
{
    /// <summary>As the formula has them.</summary>
    Plain,

    /// <summary>In a basis that is orthogonal in the data, with a mean square of 1, whatever the terms' units and origins.</summary>
    Orthonormal,

    /// <summary>There are none, since the mean is known.</summary>
    None,
}

/// <summary>All that a node needs to compute the columns of a response's trend at any places.</summary>
/// <param name="Data">The rows that fix the design.</param>
[MessagePackObject]
internal sealed record DesignData([property: Key(0)] string Formula, [property: Key(1)] FrameData Data, [property: Key(2)] DesignForm Form)
{
    public static Func<Frame, double[][]> Columns(Design design, Frame data, DesignForm form)
    {
        OrthonormalBasis? basis = form == DesignForm.Orthonormal ? new(design.Columns(data)) : null;
        double rootCount = Math.Sqrt(data.Count);
        return frame => form == DesignForm.None ? [] : basis?.Extend(design.Columns(frame), rootCount) ?? design.Columns(frame);
    }

    /// <summary>For each response, the columns of its trend.</summary>
    public static Func<Frame, double[][][]> Columns(DesignData[] designs)
    {
        Func<Frame, double[][]> One(DesignData design)
        {
            Frame data = design.Data.ToFrame();
            return Columns(new Design(FormulaParser.Parse(design.Formula), data), data, design.Form);
        }

        Func<Frame, double[][]>[] each = Array.ConvertAll(designs, One);
        return frame => Array.ConvertAll(each, columns => columns(frame));
    }
}
