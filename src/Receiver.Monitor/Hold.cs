namespace Receiver.Monitor;

/// <summary>A doubt that stands until things have been sound for long enough. The default value holds nothing.</summary>
internal struct Hold
{
    private double _owedSeconds, _soundSeconds;

    public bool IsOn { get; private set; }

    public readonly double LeftSeconds => IsOn ? _owedSeconds - _soundSeconds : 0;

    /// <summary>Starts the time anew. Even a hold of no length is on until <see cref="Serve"/> is next called.</summary>
    public void Start(double seconds) => (IsOn, _owedSeconds, _soundSeconds) = (true, seconds, 0);

    /// <summary>Counts a time in which nothing was wrong.</summary>
    public void Serve(double stepSeconds)
    {
        _soundSeconds += stepSeconds;
        IsOn &= _soundSeconds < _owedSeconds;
    }
}
