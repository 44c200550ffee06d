using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Tests.Formats;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

/// <summary>Windows as tables of vertices. A slash stands for the end of a line.</summary>
public sealed class OutlineTests : VectorFiles
{
    /// <summary>Each is the rectangle from (10, 20) to (14.5, 22).</summary>
    [Theory]
    [InlineData("X\tY/10\t20/14.5\t20/14.5\t22/10\t22")]
    [InlineData("10 20/10 22/14.5 22/14.5 20/10 20/")]
    [InlineData("  10.0   20.0/ 14.5\t20/14.5 22/10 22")]
    [InlineData("10, 20/14.5, 20/14.5, 22/10, 22/10, 20/10, 20")]
    [InlineData("10;20/14,5;20/14,5;22/10;22")]
    [InlineData("10,0 20,0/14,5 20,0/14,5 22,0/10,0 22,0")]
    [InlineData("10,0\t20/14,5\t20/14,5\t22/10,0\t22")]
    [InlineData("10 20//14.5 20//14.5 22//10 22//")]
    [InlineData("# plot 3 of 2020/# y x/20 10/20 14.5/22 14.5/22 10")]
    [InlineData("Plot of the old wood/northing,easting,z/20,10,1/20,14.5,2/22,14.5,3/22,10,4")]
    [InlineData("X (m)\tY (m)/10\t20/14.5\t20/14.5\t22/10\t22")]
    [InlineData("\"\",\"x\",\"y\"/\"1\",10,20/\"2\",14.5,20/\"3\",14.5,22/\"4\",10,22")]
    [InlineData("\"x\" \"y\"/\"1\" 10 20/\"2\" 14.5 20/\"3\" 14.5 22/\"4\" 10 22")]
    [InlineData("id,x,y/a,10,20/b,14.5,20/c,14.5,22/d,10,22")]
    [InlineData("V1,V2/10,20/14.5,20/14.5,22/10,22")]
    [InlineData("1 10 20/2 14.5 20/3 14.5 22/4 10 22")]
    [InlineData("10 20 300/14.5 20 310/14.5 22 305/10 22 290")]
    [InlineData("4/10 20/14.5 20/14.5 22/10 22")]
    [InlineData("5,1/10,20/14.5,20/14.5,22/10,22/10,20")]
    public void A_ring_is_read_however_it_is_written(string text)
    {
        Region window = Read(text);

        Assert.Equal(9, Area(window));
        Assert.Equal(new(new(10, 14.5), new(20, 22)), window.Bounds);
    }

    /// <summary>Each is a square of 100 with a hole of 2, and a triangle of 8 beside it.</summary>
    [Theory]
    [InlineData("x,y,ring/0,0,1/10,0,1/10,10,1/0,10,1/2,2,2/4,2,2/4,4,2/20,0,3/24,0,3/24,4,3")]
    [InlineData("part,ring,x,y/1,1,2,2/1,1,4,2/1,1,4,4/1,0,0,0/1,0,0,10/1,0,10,10/1,0,10,0/2,0,20,0/2,0,24,0/2,0,24,4")]
    [InlineData("plot,x,y/a,0,0/a,10,0/a,10,10/a,0,10/b,2,2/b,4,2/b,4,4/c,20,0/c,24,0/c,24,4")]
    [InlineData("1 0 0/1 10 0/1 10 10/1 0 10/2 2 2/2 4 2/2 4 4/3 20 0/3 24 0/3 24 4")]
    [InlineData("x,y/0,0/10,0/10,10/0,10/0,0/2,2/4,2/4,4/2,2/20,0/24,0/24,4/20,0")]
    [InlineData("x,y/0,0/10,0/10,10/0,10/NA,NA/2,2/4,2/4,4/,/20,0/24,0/24,4")]
    [InlineData("x y/0 0/10 0/10 10/0 10//2 2/4 2/4 4//x y/20 0/24 0/24 4")]
    [InlineData("> a/0 0/10 0/10 10/0 10/> -Ph/2 2/4 2/4 4/> b/20 0/24 0/24 4")]
    [InlineData("1/0,0/10,0/10,10/0,10/END/2/2,2/4,2/4,4/END/3/20,0/24,0/24,4/END/END")]
    [InlineData("5,1/0,0/10,0/10,10/0,10/0,0/4,0/2,2/4,2/4,4/2,2/4,1/20,0/24,0/24,4/20,0")]
    public void Rings_are_told_apart_and_one_inside_another_is_a_hole(string text) => Assert.Equal(106, Area(Read(text)));

    /// <summary>GDAL writes no header for columns that have its own default names.</summary>
    [Theory]
    [InlineData("x,y")]
    [InlineData("Field1,Field2")]
    public void A_workbook_is_read_with_or_without_a_header(string header)
    {
        Save("w.xlsx", header + "\n10,20\n14.5,20\n14.5,22\n10,22\n");

        Assert.Equal(9, Area(Window("w.xlsx")));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("lat,lon/35,33/35,34/35.5,34/35.5,33", false)]
    [InlineData("33°00'E 35°00'N/34°00'E 35°00'N/34°00'E 35°30'N/33°00'E 35°30'N", false)]
    [InlineData("x,y/33,35/34,35/34,35.5/33,35.5", true)]
    public void Degrees_are_converted_to_the_datas_system(string text, bool warns)
    {
        CoordinateSystem utm = CoordinateSystem.FromEpsg(32636);
        Files.Write("w.wkt", "SRID=4326;POLYGON ((33 35, 34 35, 34 35.5, 33 35.5))");

        Assert.Equal(Area(Window("w.wkt", utm)), Area(Read(text, utm)), 1.0);
        Assert.Equal(warns, Warnings.Contains("were taken as longitude and latitude"));
    }

    [Theory]
    [InlineData("500000 3880000/500100 3880000/500100 3880100")]
    [InlineData("0 0/100 0/0 -100")]
    public void Other_numbers_are_in_the_datas_system(string text) =>
        Assert.Equal(5000, Area(Read(text, CoordinateSystem.FromEpsg(32636))));

    [Theory]
    [InlineData("x,y/0,0/10,0/0,10/10,10", "w.txt, row 1 (line 2): the ring that starts here crosses itself")]
    [InlineData("x,y,ring/0,0,1/9,0,1/9,9,1/5,5,2/6,6,2", "row 4 (line 5): the ring that starts here has fewer than three vertices")]
    [InlineData("x,y/0,0/10,/10,10/0,10", "row 2 (line 3): a vertex lacks a coordinate")]
    [InlineData("0 0/10 0/10 ten/0 10/0 5", "w.txt, line 3: '10 ten' does not have the columns of the vertices")]
    [InlineData("0 0/10 0 1/10 10 2/0 10 3", "w.txt, line 1: '0 0' does not have the columns")]
    [InlineData("a,b,c/0,0,1/10,0,2/10,10,3", "does not show which columns are x and y")]
    [InlineData("WKT,a,b/\"CURVEPOLYGON ((0 0,0 1,1 1))\",1,2", "w.txt is a table whose WKT starts with no plain polygon")]
    [InlineData("<gml:posList>/0 0/0 1/1 1", "w.txt is XML other than KML")]
    [InlineData("fgb\u0003fgb\0 ", "w.txt is a binary file of an unknown format")]
    public void What_is_no_outline_is_refused(string text, string message) => AssertRefused(message, () => Read(text));

    [Theory]
    [InlineData("x,y,ring\n0,0,1\n10,0,1\n10,10,1\n0,10,1\n2,2,2\n4,2,2\n4,4,2\n")]
    [InlineData("> a\n0 0 1\n10 0 2\n10 10 3\n0 10 4\n\n2 2 1\n4 2 2\n4 4 3\n")]
    public void Damage_is_read_or_refused_cleanly(string text)
    {
        JobInputs inputs = Inputs("stations.csv");
        Seeded.Fuzz<InvalidDataException>(Utf8(text), 1000, bytes =>
        {
            try
            {
                Outline.Read(inputs, "window", VertexTable.Read(new("w", bytes), new()), CoordinateSystem.Planar);
            }
            catch (InputException fault)
            {
                throw new InvalidDataException(fault.Message);
            }
        });
    }

    [Fact]
    public void A_hemisphere_in_a_header_is_heeded() =>
        Assert.Equal(
            new(new(-71, -70), new(-34, -33)),
            Read("Lat (S),Lon (W)/33,70/33,71/34,71", CoordinateSystem.LonLat, CoordinateSystem.Planar).Bounds
        );

    private Region Read(string text, CoordinateSystem data = null, CoordinateSystem working = null)
    {
        Files.Write("w.txt", text.Replace("/", "\r\n"));
        return Window("w.txt", data, working);
    }
}
