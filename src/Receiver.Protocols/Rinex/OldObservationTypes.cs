using Receiver.Gnss;

namespace Receiver.Protocols.Rinex;

/// <summary>
/// What the two-letter types of RINEX 2 stand for. They do not say how a signal was tracked, so each is taken as the usual
/// way, and as RTKLIB takes it: P is the precise code, C the civil one, and L2 the carrier of P2.
/// </summary>
internal static class OldObservationTypes
{
    public static ObservationColumn ColumnOf(Constellation constellation, ReadOnlySpan<char> type, double version)
    {
        (char kind, char band) = (char.ToUpperInvariant(type[0]), char.ToUpperInvariant(type[1]));

        // Version 2.12 gave the civil signals letters, which left the digits to the precise ones.
        bool hasLetters = version > 2.115;
        string code = (constellation, kind, band) switch
        {
            (Constellation.Gps or Constellation.Glonass, _, 'A') => "1C",
            (Constellation.Gps, _, 'B') => "1X",
            (Constellation.Gps, _, 'C') => "2X",
            (Constellation.Glonass, _, 'D') => "2C",
            (Constellation.Gps, _, '1') => kind == 'P' || (hasLetters && kind != 'C') ? "1W" : "1C",
            (Constellation.Glonass, _, '1') => kind == 'P' || (hasLetters && kind != 'C') ? "1P" : "1C",
            (Constellation.Gps, _, '2') => kind == 'C' && !hasLetters ? "2X" : "2W",
            (Constellation.Glonass, _, '2') => kind == 'C' ? "2C" : "2P",
            (Constellation.BeiDou, _, '1') => "2X",
            _ => $"{band}X",
        };
        return new ObservationColumn(kind == 'P' ? 'C' : kind, Signals.TryParse(constellation, code, out Signal signal) ? signal : null, 0);
    }
}
