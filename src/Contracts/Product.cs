namespace ActorGeo.Contracts;

internal static class Product
{
    public static string Version => typeof(Product).Assembly.GetName().Version!.ToString(3);
}
