namespace ActorGeo.Formats.Tables;

/// <summary>A column of one table that stands in another. Its values are read by the rules of its own file.</summary>
/// <param name="Rows">For each row of the other table, the row of this one; −1 for none.</param>
internal sealed record BorrowedColumn(Heading Heading, Table Table, int Column, int[] Rows);
