using System.Text.Json;
using System.Xml;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Reporting.Encoders;
using Receiver.Running.Programs;

namespace Receiver.Ground.Report;

/// <summary>The track for other programs' maps: a line for each stretch of one standing, and in GeoJSON a point for each epoch too.</summary>
internal static class TrackExport
{
    /// <summary>Names the format and its version, near the start of each file.</summary>
    private const string Format = "araim-track", KmlNamespace = "http://www.opengis.net/kml/2.2";

    private const int Version = 1, DegreeDecimals = 9;

    /// <exception cref="UsageException">The path holds a file that is no such export.</exception>
    public static void RequireReplaceable(string? path) =>
        OutputPaths.RequireReplaceable(path, head => head.Contains(Format, StringComparison.Ordinal), "is not a track of araim-ground");

    /// <summary>RFC 7946. Heights are above the ellipsoid.</summary>
    public static void WriteGeoJson(Stream stream, IReadOnlyList<RunLog> runs)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        json.WriteString("format", Format);
        json.WriteNumber("version", Version);
        json.WriteStartArray("features");
        foreach (Stretch stretch in StretchesOf(runs))
        {
            if (stretch.Last > stretch.First)
            {
                WriteFeature(json, stretch);
            }

            foreach (int epoch in stretch.Epochs)
            {
                WriteFeature(json, stretch with { First = epoch, Last = epoch });
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>KML 2.2. The lines lie on the ground, and their heights are above sea level, as KML wants.</summary>
    public static void WriteKml(Stream stream, string name, IReadOnlyList<RunLog> runs)
    {
        var geoid = new Geoid();
        using var xml = XmlWriter.Create(stream, new XmlWriterSettings { Indent = true, Encoding = new System.Text.UTF8Encoding(false) });
        xml.WriteStartElement("kml", KmlNamespace);
        xml.WriteStartElement("Document");
        xml.WriteAttributeString("id", $"{Format}-{Version}");
        xml.WriteElementString("name", string.Concat(InputException.Printable(name).Where(XmlConvert.IsXmlChar)));
        foreach (Stretch stretch in StretchesOf(runs))
        {
            xml.WriteStartElement("Placemark");
            WriteLook(xml, stretch);
            xml.WriteStartElement(stretch.Last > stretch.First ? "LineString" : "Point");
            xml.WriteStartElement("coordinates");
            foreach (Geodetic place in stretch.Places)
            {
                double aboveSea = place.HeightMeters - geoid.SeparationMeters(place.LatitudeDegrees, place.LongitudeDegrees);
                xml.WriteString($"{place.LongitudeDegrees:F9},{place.LatitudeDegrees:F9},{aboveSea:F3} ");
            }

            xml.WriteEndElement();
            xml.WriteEndElement();
            xml.WriteEndElement();
        }
    }

    private static void WriteLook(XmlWriter xml, Stretch stretch)
    {
        string color = stretch.Standing.Color, levels = double.IsNaN(stretch.HplMeters) ? "no protection levels" : $"HPL up to {stretch.HplMeters} m, VPL up to {stretch.VplMeters} m";
        xml.WriteElementString("name", stretch.Standing.Name);
        xml.WriteElementString("description", $"Run {stretch.Run}, {stretch.Last - stretch.First + 1} epochs, {levels}");
        if (stretch.Log.IsDated)
        {
            xml.WriteStartElement("TimeSpan");
            xml.WriteElementString("begin", stretch.Log.IsoTimeOf(stretch.First));
            xml.WriteElementString("end", stretch.Log.IsoTimeOf(stretch.Last));
            xml.WriteEndElement();
        }

        xml.WriteStartElement("Style");
        xml.WriteStartElement(stretch.Last > stretch.First ? "LineStyle" : "IconStyle");
        xml.WriteElementString("color", $"ff{color[5..7]}{color[3..5]}{color[1..3]}");
        xml.WriteElementString(stretch.Last > stretch.First ? "width" : "scale", stretch.Last > stretch.First ? "4" : "0.5");
        xml.WriteEndElement();
        xml.WriteEndElement();
    }

    private static void WriteFeature(Utf8JsonWriter json, Stretch stretch)
    {
        bool isLine = stretch.Last > stretch.First;
        json.WriteStartObject();
        json.WriteString("type", "Feature");
        WriteProperties(json, stretch, isLine);
        json.WriteStartObject("geometry");
        json.WriteString("type", isLine ? "LineString" : "Point");
        json.WritePropertyName("coordinates");
        if (isLine)
        {
            json.WriteStartArray();
        }

        foreach (Geodetic place in stretch.Places)
        {
            WritePlace(json, place);
        }

        if (isLine)
        {
            json.WriteEndArray();
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static void WritePlace(Utf8JsonWriter json, Geodetic place)
    {
        json.WriteRawValue(
            $"[{Math.Round(place.LongitudeDegrees, DegreeDecimals)},{Math.Round(place.LatitudeDegrees, DegreeDecimals)},{Math.Round(place.HeightMeters, 3)}]",
            skipInputValidation: true);
        if (json.BytesPending > 1 << 16)
        {
            json.Flush();
        }
    }

    private static void WriteProperties(Utf8JsonWriter json, Stretch stretch, bool isLine)
    {
        LoggedEpoch first = stretch.Log.Epochs[stretch.First];
        json.WriteStartObject("properties");
        json.WriteNumber("run", stretch.Run);
        json.WriteString("utc", stretch.Log.IsoTimeOf(stretch.First));
        json.WriteString("status", first.Status.Name());
        json.WriteBoolean("available", first.Available);
        foreach ((string name, double meters) in (ReadOnlySpan<(string, double)>)[("hpl_m", stretch.HplMeters), ("vpl_m", stretch.VplMeters)])
        {
            json.WritePropertyName(name);
            json.WriteRawValue(double.IsFinite(meters) ? $"{meters}" : "null");
        }

        json.WriteString(isLine ? "stroke" : "marker-color", stretch.Standing.Color);
        json.WriteEndObject();
    }

    private static IEnumerable<Stretch> StretchesOf(IReadOnlyList<RunLog> runs)
    {
        foreach ((int index, RunLog log) in runs.Index())
        {
            for (int first = 0, next = 1; next <= log.Epochs.Count; next++)
            {
                if (next < log.Epochs.Count && Continues(log, next))
                {
                    continue;
                }

                if (log.Epochs[first].Position.IsFinite)
                {
                    yield return new Stretch(log, index + 1, first, next - 1);
                }

                first = next;
            }
        }
    }

    /// <summary>A line ends at a change of status, at a gap, and at the 180th meridian, which maps would draw right round the Earth.</summary>
    private static bool Continues(RunLog log, int epoch)
    {
        (LoggedEpoch before, LoggedEpoch now) = (log.Epochs[epoch - 1], log.Epochs[epoch]);
        bool crossesMeridian = now.Position.X < 0 && now.Position.Y * before.Position.Y < 0;
        return (before.Status, before.Available, before.Position.IsFinite) == (now.Status, now.Available, now.Position.IsFinite)
            && !log.IsAfterGap(epoch) && !crossesMeridian;
    }

    private readonly record struct Stretch(RunLog Log, int Run, int First, int Last)
    {
        public IEnumerable<int> Epochs => Enumerable.Range(First, Last - First + 1);

        public Standing Standing => Standing.Of(Log.Epochs[First]);

        public IEnumerable<Geodetic> Places => Records.Select(epoch => Geodetic.FromEcef(epoch.Position));

        /// <summary>The largest; NaN if there is none.</summary>
        public double HplMeters => Records.Max(epoch => epoch.HplMeters);

        public double VplMeters => Records.Max(epoch => epoch.VplMeters);

        private IEnumerable<LoggedEpoch> Records => Log.Epochs.Between(First, Last);
    }
}
