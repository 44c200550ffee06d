namespace ActorGeo.Formats.Rasters;

/// <summary>The numbers of one band as its file stores them, before any mask, no-data value or scale. Threads may share one.</summary>
internal interface IBand
{
    int Columns { get; }

    int Rows { get; }

    SampleType Type { get; }

    /// <summary>The most memory that it holds.</summary>
    long Bytes { get; }

    /// <summary>Gives a patch that holds a cell of the band.</summary>
    /// <exception cref="InvalidDataException">That part of the file is damaged.</exception>
    Patch PatchAt(int column, int row);
}
