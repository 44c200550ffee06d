using CsCheck;

namespace ActorGeo.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks a property on the same generated cases at every run.</summary>
    public static void ForAll<T>(this Gen<T> gen, int cases, Action<T> check)
    {
        var random = new PCG(1, 2026);
        for (int i = 0; i < cases; i++)
        {
            check(gen.Generate(random, null, out _));
        }
    }

    /// <summary>
    /// Feeds a reader damaged copies of a good file. It may refuse them, but only with the one exception, and must refuse some.
    /// </summary>
    public static void Fuzz<TRefusal>(byte[] sample, int cases, Action<byte[]> read)
        where TRefusal : Exception
    {
        byte[] signs = "\"',;:\t\n\r ()[]{}-+*&!|>#`~.01e\0"u8.ToArray();
        var random = new Random(2026);
        int refused = 0;
        for (int i = 0; i < cases; i++)
        {
            List<byte> bytes = [.. sample];
            for (int edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
            {
                int at = random.Next(random.Next(2) == 0 ? Math.Min(bytes.Count, 400) : bytes.Count),
                    length = Math.Min(random.Next(1, 12), bytes.Count - at);
                (
                    random.Next(5) switch
                    {
                        0 => (Action)(() => bytes[at] = (byte)random.Next(256)),
                        1 => () => bytes[at] = signs[random.Next(signs.Length)],
                        2 => () => bytes.Insert(at, signs[random.Next(signs.Length)]),
                        3 => () => bytes.RemoveRange(at, length),
                        _ => () => bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length)),
                    }
                )();
            }

            try
            {
                read([.. bytes]);
            }
            catch (TRefusal)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 1, cases);
    }
}
