using System.Reflection;
using Xunit.v3;

namespace ActorGeo.Tests.Support;

/// <summary>Tests that take tens of seconds. They are skipped unless ACTORGEO_SLOW is 1, as it is in CI.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
internal sealed class SlowAttribute : BeforeAfterTestAttribute
{
    public override void Before(MethodInfo methodUnderTest, IXunitTest test) =>
        Assert.SkipUnless(Environment.GetEnvironmentVariable("ACTORGEO_SLOW") == "1", "This is slow. Set ACTORGEO_SLOW=1 to run it.");
}
