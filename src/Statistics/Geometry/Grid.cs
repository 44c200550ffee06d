namespace ActorGeo.Statistics.Geometry;

/// <summary>Equal cells, numbered row by row from the top left corner.</summary>
internal sealed record Grid(double Left, double Top, double CellWidth, double CellHeight, int Columns, int Rows)
{
    public int Count => Columns * Rows;

    public Site Centre(int cell) => new(Left + (cell % Columns + 0.5) * CellWidth, Top - (cell / Columns + 0.5) * CellHeight);

    /// <summary>The cell that holds a site, or −1.</summary>
    public int CellAt(Site site)
    {
        double column = Math.Floor((site.X - Left) / CellWidth),
            row = Math.Floor((Top - site.Y) / CellHeight);
        return column >= 0 && column < Columns && row >= 0 && row < Rows ? (int)row * Columns + (int)column : -1;
    }

    /// <summary>Centres spread over the grid, its corners among them: enough to bound its image in another system.</summary>
    public IEnumerable<Site> Landmarks() =>
        Enumerable.Range(0, 81).Select(i => Centre(i / 9 * (Rows - 1) / 8 * Columns + i % 9 * (Columns - 1) / 8));

    /// <summary>The part whose cell centres span a box.</summary>
    public Grid Crop(Box centres) =>
        this with
        {
            Left = centres.X.Low - CellWidth / 2,
            Top = centres.Y.High + CellHeight / 2,
            Columns = (int)Math.Round(centres.X.Width / CellWidth) + 1,
            Rows = (int)Math.Round(centres.Y.Width / CellHeight) + 1,
        };
}
