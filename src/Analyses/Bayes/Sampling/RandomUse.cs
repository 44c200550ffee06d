namespace ActorGeo.Analyses.Bayes.Sampling;

/// <summary>The second part of the key of every random stream, after the seed.</summary>
internal enum RandomUse
{
    Chains = 0,
    Refits = 1,
    Folds = 2,
    RefittedRows = 3,
}
