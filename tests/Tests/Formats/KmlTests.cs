using System.Text;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

public sealed class KmlTests : VectorFiles
{
    private const string Survey = """
        <kml xmlns="http://earth.google.com/kml/2.1" xsi:schemaLocation="none"><Document><name>Survey</name>
          <Schema id="s"><SimpleField name="zinc" type="double"/></Schema>
          <Style id="pin"><IconStyle><Icon><href>pin.png</href></Icon></IconStyle></Style>
          <Folder><name>Wells</name><Folder/>
            <Placemark><name>Peñón</name><description><![CDATA[<b>deep</b>]]></description><gx:balloonVisibility>1</gx:balloonVisibility>
              <LookAt><longitude>9</longitude><latitude>9</latitude></LookAt><TimeStamp><when>2020-03-01</when></TimeStamp>
              <ExtendedData><Data name="use"><displayName>Use</displayName><value>farm</value></Data></ExtendedData>
              <Point><coordinates> -3.5, 40.25 ,650 </coordinates></Point></Placemark>
            <Placemark><ExtendedData><SchemaData schemaUrl="#s"><SimpleData name="zinc">1.234</SimpleData></SchemaData></ExtendedData>
              <Point><coordinates>-3,41</coordinates></Point></Placemark>
            <Placemark><name>lost</name></Placemark>
            <Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 0,4 4,4 4,0</coordinates></LinearRing></outerBoundaryIs>
              <innerBoundaryIs><LinearRing><coordinates>1,1 1,2 2,2 2,1</coordinates></LinearRing>
              <LinearRing><coordinates>3,1 3,3 3.5,3 3.5,1</coordinates></LinearRing></innerBoundaryIs></Polygon></Placemark>
          </Folder>
          <Folder><Placemark><Point><coordinates>5,6</coordinates></Point></Placemark><name>Wells</name></Folder>
        </Document></kml>
        """;

    [Fact]
    public void Placemarks_give_their_names_times_and_extended_data_as_columns()
    {
        Files.Write("s.kml", Survey);
        Table table = Points("s.kml", "wells");

        Assert.Equal(["x", "y", "name", "timestamp", "use", "zinc"], table.Headers);
        Assert.Equal([new(-3.5, 40.25), new(-3, 41), new(double.NaN, double.NaN)], Sites(table));
        Assert.Equal(["Peñón", "", "lost"], Column(table, "name"));
        Assert.Equal(["farm", "", ""], Column(table, "use"));
        Assert.Equal(1.234, table.Number(1, 5));
        Assert.Contains("s.kml has lines or polygons among its points, in 1 of its placemarks", Warnings);
    }

    [Fact]
    public void Folders_are_layers_and_one_that_only_groups_others_stands_for_them()
    {
        Files.Write("s.kml", Survey);

        AssertRefused("s.kml has several layers of points. Set 'data.layer' to one of: Wells, Wells (#2).", () => Points("s.kml"));
        Assert.Equal(["5"], Column(Points("s.kml", "Wells (#2)"), "x"));
        Assert.Equal(["-3.5", "-3", "", "5"], Column(Points("s.kml", "Survey"), "x"));
        Assert.Equal(14, Area(Window("s.kml")));
    }

    [Theory]
    [InlineData("iso-8859-15", "\n<?xml version='1.0' encoding='ISO-8859-15'?>")]
    [InlineData("utf-16", "\uFEFF<?xml version='1.0' encoding='UTF-16'?>")]
    [InlineData("utf-8", "\uFEFF<!DOCTYPE kml>")]
    public void The_declared_encoding_is_followed(string encoding, string start)
    {
        Encoding chosen = CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding);
        Write("s.kml", chosen.GetBytes(start + Survey.Replace("Peñón", "Œuvre")));

        Assert.Equal("Œuvre", Column(Points("s.kml", "Wells"), "name")[0]);
    }

    [Fact]
    public void A_link_is_followed_within_a_KMZ_only()
    {
        static byte[] Link(string target) => Utf8($"<kml><NetworkLink><Link><href>{target}</href></Link></NetworkLink></kml>");
        Write("s.kmz", Zipped(new() { ["in/a b.kml"] = Utf8(Survey), ["main.kml"] = Link("in/a%20b.kml"), ["pin.png"] = [1] }));
        Write("loop.kmz", Zipped(new() { ["doc.kml"] = Link("a.kml"), ["a.kml"] = Link("a.kml") }));
        Write("out.kml", Link("s.kmz"));

        Assert.Equal(3, Points("s.kmz", "Wells").RowCount);
        AssertRefused("has no layer of points", () => Points("loop.kmz"));
        AssertRefused("out.kml links to 's.kmz', which is not read", () => Points("out.kml"));
    }

    [Theory]
    [InlineData("<!DOCTYPE kml [<!ENTITY e '1,2'>]>", "&e;", "undeclared entity 'e'")]
    [InlineData("", "1 2", "placemark 1 has '1' where longitude,latitude belongs")]
    [InlineData("", "1,5,40,2", "placemark 1 has '1,5,40,2'")]
    public void Entities_and_odd_coordinates_are_refused(string start, string coordinates, string message)
    {
        Files.Write("s.kml", $"{start}<kml><Placemark><Point><coordinates>{coordinates}</coordinates></Point></Placemark></kml>");

        AssertRefused(message, () => Points("s.kml"));
    }

    [Fact]
    public void Damage_is_read_or_refused_cleanly()
    {
        Seeded.Fuzz<InvalidDataException>(Utf8(Survey), 1000, bytes => TableReader.Read("s.kml", bytes, new() { Part = "Survey" }));
        Seeded.Fuzz<InvalidDataException>(Utf8(Survey), 1000, bytes => PolygonReader.Read(new("s.kml", bytes), new()));
    }
}
