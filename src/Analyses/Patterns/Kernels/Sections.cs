namespace ActorGeo.Analyses.Patterns.Kernels;

/// <summary>Several arrays as the one that a replicate gives, each after its length.</summary>
internal static class Sections
{
    public static double[] Join(params IEnumerable<double[]> sections) =>
        [.. sections.SelectMany(section => section.Prepend(section.Length))];

    public static List<double[]> Split(double[] values)
    {
        List<double[]> sections = [];
        for (int at = 0; at < values.Length; at += 1 + sections[^1].Length)
        {
            sections.Add(values.AsSpan(at + 1, (int)values[at]).ToArray());
        }

        return sections;
    }
}
