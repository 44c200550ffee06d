using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Targets;

/// <summary>The cells whose centres are in the window, in square blocks that are the tiles of the results.</summary>
/// <remarks>Each covariate gives a cell the value at its centre, whatever its own grid and system.</remarks>
internal sealed class GridBlocks : TargetBlocks
{
    private readonly GridData _data;
    private readonly int _across;
    private readonly Func<Site, Site>? _toWorking;
    private readonly Func<Site, Site>? _toDegrees;
    private readonly Region? _window;
    private readonly Covariate[] _sources;
    private readonly Func<Site, Site>[] _toSources;

    /// <param name="sources">Those of <see cref="GridData.Sources"/>, opened.</param>
    public GridBlocks(TargetsData data, Covariate[] sources)
        : base(data)
    {
        _data = data.Grid!;
        CoordinateSystem working = CoordinateSystem.Parse(_data.Working)!;
        Side = data.Side;
        Grid = _data.Cover?.ToGrid() ?? sources[0].Raster!.Grid;
        System =
            _data.Cover is null ? sources[0].System
            : _data.IsInDegrees ? CoordinateSystem.LonLat
            : working;
        _toDegrees = _data.IsOnSphere ? System.To(CoordinateSystem.LonLat) : null;
        _across = (Grid.Columns - 1) / Side + 1;
        _toWorking = System.Wkt == working.Wkt ? null : System.To(working);
        _window = _data.Window is null ? null : Region.FromBinary(_data.Window);
        _sources = sources;
        _toSources = Array.ConvertAll(sources, source => System.To(source.System));
    }

    public Grid Grid { get; }

    /// <summary>Of the grid.</summary>
    public CoordinateSystem System { get; init; }

    public int Side { get; }

    public override int Count => _across * ((Grid.Rows - 1) / Side + 1);

    public override int BlockOf(int place) => place / Grid.Columns / Side * _across + place % Grid.Columns / Side;

    /// <summary>Where each of some cells of one block lies in its square, row by row.</summary>
    /// <param name="cells">Rising.</param>
    [MethodImpl(Simd.Hot)]
    public int[] PositionsInBlock(int[] cells)
    {
        int[] positions = new int[cells.Length];
        int lineStart = 0;
        int shift = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            // The divisions are needed only once a row.
            if (i == 0 || cells[i] >= lineStart + Grid.Columns)
            {
                (int row, int column) = Math.DivRem(cells[i], Grid.Columns);
                lineStart = cells[i] - column;
                shift = row % Side * Side + column % Side - cells[i];
            }

            positions[i] = cells[i] + shift;
        }

        return positions;
    }

    public override IEnumerable<Frame> Candidates(int[] blocks) => blocks.Select(InWindow);

    /// <summary>
    /// The centres of every 16th cell of every 16th row of some blocks, and of every second cell along their first row and column.
    /// </summary>
    /// <remarks>
    /// Realisations that agree there can be drawn block by block: the lattice carries the long distances, and the lines hide the seams.
    /// </remarks>
    public Site[] Skeleton(int[] blocks)
    {
        const int Spacing = 16;
        IEnumerable<int> Cells(int block) =>
            from down in Enumerable.Range(0, Side / 2).Select(half => 2 * half)
            from across in Enumerable.Range(0, Side / 2).Select(half => 2 * half)
            let row = block / _across * Side + down
            let column = block % _across * Side + across
            where row < Grid.Rows && column < Grid.Columns && (down == 0 || across == 0 || (down % Spacing == 0 && across % Spacing == 0))
            select row * Grid.Columns + column;
        return [.. blocks.SelectMany(Cells).Select(Centre).Where(site => site.IsFinite)];
    }

    /// <summary>In the working system.</summary>
    public double AreaOf(int cell)
    {
        if (_toWorking is null)
        {
            return Grid.CellArea;
        }

        // Half the cross product of its diagonals.
        Site[] corners = [.. Grid.BoxOf(cell).Corners.Select(_toWorking)];
        return Math.Abs(
            (corners[2].X - corners[0].X) * (corners[3].Y - corners[1].Y) - (corners[2].Y - corners[0].Y) * (corners[3].X - corners[1].X)
        ) / 2;
    }

    public override double WeightOf(int place) => _toWorking is null ? 1 : AreaOf(place);

    /// <summary>From a lattice of about 10,000 cells.</summary>
    public int EstimateCandidates()
    {
        const int Lines = 100;
        int Cell(int i) => (int)((i / Lines + 0.5) * Grid.Rows / Lines) * Grid.Columns + (int)((i % Lines + 0.5) * Grid.Columns / Lines);
        int inside = Enumerable.Range(0, Lines * Lines).Count(i => _window?.Contains(Centre(Cell(i))) != false);
        return (int)((long)Grid.Count * Math.Max(1, inside) / (Lines * Lines));
    }

    protected override Frame Read(int[] places) => Read(places, Array.ConvertAll(places, Centre));

    private Site Centre(int cell) => _toWorking is null ? Grid.Centre(cell) : _toWorking(Grid.Centre(cell));

    [MethodImpl(Simd.Hot)]
    private Frame InWindow(int block)
    {
        int top = block / _across * Side;
        int left = block % _across * Side;
        int width = Math.Min(Side, Grid.Columns - left);
        int[] cells = new int[width * Math.Min(Side, Grid.Rows - top)];
        var centres = new Site[cells.Length];
        for (int i = 0, row = top; i < cells.Length; row++)
        {
            for (int column = left; column < left + width; column++, i++)
            {
                cells[i] = row * Grid.Columns + column;
                var centre = new Site(Grid.Left + (column + 0.5) * Grid.CellWidth, Grid.Top - (row + 0.5) * Grid.CellHeight);
                centres[i] = _toWorking is null ? centre : _toWorking(centre);
            }
        }

        // Most blocks lie wholly on one side of the window's outline.
        bool? isInside = _window is null ? true : _window.Holds(Box.Around(centres));
        int count = 0;
        for (int i = 0; isInside != false && i < cells.Length; i++)
        {
            cells[count] = cells[i];
            centres[count] = centres[i];
            count += centres[i].IsFinite && (isInside == true || _window!.Contains(centres[i])) ? 1 : 0;
        }

        Array.Resize(ref cells, count);
        Array.Resize(ref centres, count);
        return Read(cells, centres);
    }

    private Frame Read(int[] cells, Site[] centres) =>
        new(
            _data.Source,
            cells,
            centres,
            _data.Numbers.ToDictionary(term => term.Key, term => Sample(term.Value, cells)),
            _data.Factors.ToDictionary(term => term.Key, term => _sources[term.Value].Levels(Sample(term.Value, cells)))
        )
        {
            OnSphere = _toDegrees is null ? null : Array.ConvertAll(cells, cell => Sphere.Position(_toDegrees(Grid.Centre(cell)), 0)),
        };

    [MethodImpl(Simd.Hot)]
    private double[] Sample(int source, int[] cells)
    {
        Covariate covariate = _sources[source];
        bool isOnGrid = covariate.Data.Measure is null && covariate.Raster?.Grid == Grid && covariate.System.Wkt == System.Wkt;
        Raster? aligned = isOnGrid ? covariate.Raster!.ForOneThread() : null;
        Func<Site, double> valueAt = covariate.ForOneThread();
        Func<Site, Site> convert = _toSources[source];
        double[] values = new double[cells.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = aligned is not null ? aligned[cells[i]] : valueAt(convert(Grid.Centre(cells[i])));
        }

        return values;
    }
}
