using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;

namespace ActorGeo.Formats.Tables;

/// <summary>Reads a sheet of an xlsx, xls or ods workbook. A formula gives the value that was saved with it.</summary>
internal static class WorkbookReader
{
    private const long MaxUnpacked = 512L << 20;
    private const int MaxRatio = 100,
        MaxNesting = 64;

    static WorkbookReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Table Read(string name, byte[] bytes, TableOptions options)
    {
        var sheets = new List<string>();
        var tables = new List<(string Sheet, Layout Layout)>();
        Damage.Guard(name, "a workbook", () =>
        {
            bool isOpenDocument = bytes is [(byte)'P', ..] && CheckArchive(name, bytes);
            foreach (Sheet sheet in isOpenDocument ? OpenDocumentReader.Sheets(name, bytes) : ExcelSheets(name, bytes))
            {
                sheets.Add(sheet.Name);
                if (options.Part is null ? sheet.IsVisible : UnicodeText.Same(sheet.Name.Trim(), options.Part.Trim()))
                {
                    // Once a sheet has a table, a later one is read only far enough to tell whether it has one too.
                    int mostRows = tables.Exists(one => HasTable(one.Layout)) ? Layout.Sample : int.MaxValue;
                    tables.Add((sheet.Name, new Layout(sheet.Read(mostRows))));
                }
            }

            return tables;
        });
        if (tables.Count == 0)
        {
            throw new InvalidDataException(
                $"{name} has no sheet '{options.Part}'. Set '{options.Key}.sheet' to one of: {string.Join(", ", sheets.Take(20))}."
            );
        }

        string[] full = [.. tables.Where(one => HasTable(one.Layout)).Select(one => one.Sheet)];
        if (full.Length > 1)
        {
            options.Warn(
                $"{name} has tables on the sheets {string.Join(", ", full.Take(20))}. The first was read; name the one that you mean as '{options.Key}.sheet'."
            );
        }

        return tables.FirstOrDefault(one => HasTable(one.Layout), tables[0]).Layout.ToTable(name, options, ragged: true);
    }

    private static bool HasTable(Layout layout) => layout is { Header: not null, Values: >= 4 };

    private static IEnumerable<Sheet> ExcelSheets(string name, byte[] bytes)
    {
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
        do
        {
            yield return new(reader.Name, reader.VisibleState is null or "visible", rows => ReadCells(name, bytes.Length, reader, rows));
        } while (reader.NextResult());
    }

    private static Cells ReadCells(string name, int fileBytes, IExcelDataReader reader, int mostRows)
    {
        if ((long)reader.RowCount * reader.FieldCount > Cells.MaxCells || reader.RowCount > Cells.MaxRows)
        {
            throw Cells.TooLarge(name);
        }

        var cells = new Cells(name, fileBytes);
        var merged = new MergedCells(reader.MergeCells);
        object?[] values = new object?[reader.FieldCount];
        for (int line = 1; cells.RowCount < mostRows && reader.Read(); line++)
        {
            for (int column = 0; column < values.Length; column++)
            {
                values[column] = reader.GetValue(column);
            }

            merged.Fill(line - 1, values);
            Array.ForEach(values, cells.AddValue);
            cells.EndRow(line);
        }

        return cells;
    }

    /// <summary>A zip file gives no more than the sizes that it declares, so they can be trusted.</summary>
    /// <returns>Whether it is an OpenDocument file.</returns>
    private static bool CheckArchive(string name, byte[] bytes)
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        bool isExcel = zip.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase));
        if (!isExcel && zip.GetEntry(OpenDocumentReader.ContentEntry) is null)
        {
            throw new InvalidDataException($"{name} is an archive or a document, not a workbook. Unpack it, or save it as xlsx or CSV.");
        }

        long limit = Math.Min(MaxUnpacked, (16L << 20) + (long)MaxRatio * bytes.Length);
        if (zip.Entries.Sum(entry => (double)(ulong)entry.Length) > limit)
        {
            throw new InvalidDataException(
                $"{name} unpacks to more than the limit of {limit >> 20} MB for its size. Save the sheet as CSV."
            );
        }

        foreach (
            ZipArchiveEntry entry in zip.Entries.Where(entry =>
                entry.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase) && entry.Length > 1 << 12
            )
        )
        {
            using var xml = XmlReader.Create(entry.Open(), new() { CloseInput = true, CheckCharacters = false });
            while (xml.Read())
            {
                if (xml.Depth > MaxNesting)
                {
                    throw new FormatException($"it is nested more than {MaxNesting} deep");
                }
            }
        }

        return !isExcel;
    }
}
