using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Outputs;

/// <summary>Writes report.html, and each of its figures as files that are named after its title.</summary>
internal static class ReportFiles
{
    private const int DefaultWidth = 140;
    private const int DefaultDpi = 300;

    /// <summary>A PNG takes about a tenth of a second on the seed.</summary>
    private const int MostImages = 100;

    public static void Write(this ResultFolder results, Report report, JobInputs inputs)
    {
        string[] written = [.. results.Files.Where(name => !name.Contains('/')), ResultNames.Record];
        string[] others = [.. written.Concat(ResultNames.Exported(inputs.Document.Spec, written)).Order(StringComparer.Ordinal)];
        Dictionary<Figure, string[]> files = new(ReferenceEqualityComparer.Instance);
        foreach (Figure figure in report.Figures)
        {
            string stem = "figures/" + ResultFolder.SafeName(figure.Title);
            string name = Enumerable
                .Range(1, int.MaxValue)
                .Select(copy => copy == 1 ? $"{stem}.svg" : $"{stem}-{copy}.svg")
                .First(free => !results.Files.Contains(free));
            File.WriteAllText(results.Claim(name), figure.Svg);
            files[figure] = [name];
        }

        if (inputs.Document.Spec.Figures is { Png: true } spec)
        {
            WriteImages(results, [.. report.Figures.Where(figure => !figure.IsDiagnostic)], files, spec, inputs);
        }

        results.Headline = report.Headline;
        File.WriteAllText(results.Claim("report.html"), new ReportPage(report, figure => files[figure]).Write(inputs.Warnings, others));
    }

    private static void WriteImages(
        ResultFolder results,
        Figure[] figures,
        Dictionary<Figure, string[]> files,
        FiguresSpec spec,
        JobInputs inputs
    )
    {
        if (figures.Length > MostImages)
        {
            inputs.Warn($"The first {MostImages} of the {figures.Length:N0} figures are written as PNG. All are written as SVG.");
        }

        try
        {
            foreach (Figure figure in figures.Take(MostImages))
            {
                byte[] image = PrintImage.Of(figure, spec.Width ?? DefaultWidth, spec.Dpi ?? DefaultDpi);
                string name = Path.ChangeExtension(files[figure][0], "png");
                File.WriteAllBytes(results.Claim(name), image);
                files[figure] = [files[figure][0], name];
            }
        }
        catch (PlatformNotSupportedException)
        {
            inputs.Warn(
                "No PNG was written, since the library that draws them is not carried for this platform. Convert the SVG figures instead."
            );
        }
    }
}
