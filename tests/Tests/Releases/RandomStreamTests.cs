using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Tests.Releases;

/// <summary>
/// A seed must mean the same numbers in every release, since stored checkpoints continue its streams. The references come from a
/// separate program in Python.
/// </summary>
public class RandomStreamTests
{
    [Theory]
    [InlineData(1, new long[0], 0.7570679291933126, 0.07742629612856733)]
    [InlineData(-7, new long[0], 0.07972965586241154, 0.2616010109435275)]
    [InlineData(1, new long[] { 0, 3 }, 0.5061855408583374, 0.05803341436393772)]
    [InlineData(1, new long[] { -1 }, 0.8109435036534233, 0.0702264803997329)]
    public void A_key_gives_the_released_uniform_numbers(long seed, long[] key, double first, double second)
    {
        RandomStream random = key.Aggregate(new RandomStream(seed), (stream, index) => stream.Split(index));
        Assert.Equal((first, second), (random.Uniform(), random.Uniform()));
    }

    [Fact]
    public void Normal_numbers_are_the_released_ones()
    {
        var random = new RandomStream(1);
        Assert.Equal(0.6595032302030223, random.Normal(), 1e-14);
        Assert.Equal(-1.0626649346732684, random.Normal(), 1e-14);
    }

    [Fact]
    public void A_permutation_is_the_released_one() => Assert.Equal([1, 3, 6, 7, 4, 0, 5, 2], new RandomStream(1).Permutation(8));

    [Theory]
    [InlineData(3.5, new[] { 5, 1, 4, 3, 8, 3 })]
    [InlineData(200, new[] { 217, 199, 211, 191, 165, 209 })]
    public void Poisson_counts_are_the_released_ones(double mean, int[] counts)
    {
        var random = new RandomStream(1);
        Assert.Equal(counts, counts.Select(_ => random.Poisson(mean)).ToArray());
    }
}
