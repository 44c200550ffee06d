namespace ActorGeo.Analyses.Maps;

/// <summary>Something large that a kernel's units share. It is built when first needed, and again if it has been collected since.</summary>
/// <remarks>
/// A node keeps dozens of kernels, and reckons their size by their inputs. So only the value that was used last is held for
/// certain; any other lives as long as a unit is using it.
/// </remarks>
internal sealed class Prepared<T>(Func<T> build)
    where T : class
{
    private static readonly T?[] Latest = new T?[1];

    private readonly WeakReference<T?> _value = new(null);

    public T Value
    {
        get
        {
            lock (_value)
            {
                _value.SetTarget(Latest[0] = _value.TryGetTarget(out T? value) ? value : value = build());
                return value;
            }
        }
    }
}
