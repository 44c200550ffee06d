namespace ActorGeo.Formats.Rasters;

/// <summary>The numbers of one band as its file stores them, before any mask, no-data value or scale.</summary>
internal interface IBand
{
    int Columns { get; }

    int Rows { get; }

    SampleType Type { get; }

    /// <summary>The most that it holds of decoded values.</summary>
    long Bytes { get; }

    /// <exception cref="InvalidDataException">That part of the file is damaged.</exception>
    double this[int column, int row] { get; }
}
