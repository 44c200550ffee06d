namespace ActorGeo.Statistics.Geometry;

/// <summary>Equal cells, numbered row by row from the top left corner.</summary>
internal sealed record Grid(double Left, double Top, double CellWidth, double CellHeight, int Columns, int Rows)
{
    public int Count => Columns * Rows;

    public double CellArea => CellWidth * CellHeight;

    /// <summary>Cuts a box into cells.</summary>
    public static Grid Over(Box box, int columns, int rows) =>
        new(box.X.Low, box.Y.High, box.X.Width / columns, box.Y.Width / rows, columns, rows);

    /// <summary>Cuts a box into cells of at most the given size, with the number on each side kept within bounds.</summary>
    public static Grid Over(Box box, double size, int least, int most) =>
        Over(
            box,
            (int)Math.Clamp(Math.Ceiling(box.X.Width / size - 1e-9), least, most),
            (int)Math.Clamp(Math.Ceiling(box.Y.Width / size - 1e-9), least, most)
        );

    /// <summary>The cell that holds a site, or the closest one. A site on a border belongs to the cell to its left, or below.</summary>
    public int NearestCell(Site site) =>
        (int)Math.Clamp((Top - site.Y) / CellHeight, 0, Rows - 1) * Columns
        + (int)Math.Clamp(Math.Ceiling((site.X - Left) / CellWidth), 1, Columns)
        - 1;

    /// <summary>The number of sites in each cell, by <see cref="NearestCell"/>.</summary>
    public double[] Counts(Site[] sites)
    {
        double[] counts = new double[Count];
        foreach (Site site in sites)
        {
            counts[NearestCell(site)]++;
        }

        return counts;
    }

    public Site Centre(int cell) => new(Left + (cell % Columns + 0.5) * CellWidth, Top - (cell / Columns + 0.5) * CellHeight);

    public Box BoxOf(int cell)
    {
        (int row, int column) = Math.DivRem(cell, Columns);
        return new(
            new(Left + column * CellWidth, Left + (column + 1) * CellWidth),
            new(Top - (row + 1) * CellHeight, Top - row * CellHeight)
        );
    }

    /// <summary>The cell that holds a site, or −1.</summary>
    public int CellAt(Site site)
    {
        double column = Math.Floor((site.X - Left) / CellWidth),
            row = Math.Floor((Top - site.Y) / CellHeight);
        return column >= 0 && column < Columns && row >= 0 && row < Rows ? (int)row * Columns + (int)column : -1;
    }

    /// <summary>Joins whole blocks of cells, so that neither side has more than a number of them.</summary>
    public Grid Coarsen(int most)
    {
        int factor = (Math.Max(Columns, Rows) + most - 1) / most;
        return new(Left, Top, factor * CellWidth, factor * CellHeight, (Columns + factor - 1) / factor, (Rows + factor - 1) / factor);
    }

    /// <summary>Cuts each cell into four.</summary>
    public Grid Refine() => new(Left, Top, CellWidth / 2, CellHeight / 2, 2 * Columns, 2 * Rows);

    /// <summary>Centres spread over the grid, its corners among them: enough to bound its image in another system.</summary>
    public IEnumerable<Site> Landmarks() =>
        from down in Enumerable.Range(0, 9)
        from across in Enumerable.Range(0, 9)
        let row = down * (Rows - 1L) / 8
        let column = across * (Columns - 1L) / 8
        select new Site(Left + (column + 0.5) * CellWidth, Top - (row + 0.5) * CellHeight);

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
