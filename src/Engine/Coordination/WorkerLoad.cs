namespace ActorGeo.Engine.Coordination;

/// <summary>The steps in flight on each worker, for one job or for all the jobs of a seed.</summary>
internal sealed class WorkerLoad
{
    private readonly Dictionary<string, int> _steps = [];

    public int this[string worker]
    {
        get
        {
            lock (_steps)
            {
                return _steps.GetValueOrDefault(worker);
            }
        }
    }

    public void Add(string worker, int steps)
    {
        lock (_steps)
        {
            if ((_steps[worker] = _steps.GetValueOrDefault(worker) + steps) == 0)
            {
                _steps.Remove(worker);
            }
        }
    }
}
