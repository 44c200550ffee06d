namespace ActorGeo.Statistics.Geometry;

/// <summary>Equal cells, numbered row by row from the top left corner.</summary>
internal sealed record Grid(double Left, double Top, double CellWidth, double CellHeight, int Columns, int Rows)
{
    public int Count => Columns * Rows;

    public Site Centre(int cell) => new(Left + (cell % Columns + 0.5) * CellWidth, Top - (cell / Columns + 0.5) * CellHeight);

    /// <summary>The cell that holds a site, or −1.</summary>
    public int CellAt(Site site)
    {
        double column = Math.Floor((site.X - Left) / CellWidth), row = Math.Floor((Top - site.Y) / CellHeight);
        return column >= 0 && column < Columns && row >= 0 && row < Rows ? (int)row * Columns + (int)column : -1;
    }
}
