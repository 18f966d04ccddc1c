using System.Globalization;
using Xunit;

namespace Host.Tests.Sim;

/// <summary>The PC/SC stack that <c>.ci/with-pcsc</c> starts. It has one card slot, so its tests share the collection "pcsc".</summary>
internal static class Pcsc
{
    public const string ReaderName = "Virtual PCD 00 00";

    public static int PortOrSkip()
    {
        string port = Environment.GetEnvironmentVariable("NFCFW_VPCD_PORT");
        Assert.SkipWhen(port is null, "Needs pcscd with vpcd in a network namespace of their own: run the tests under .ci/with-pcsc, on Linux.");
        return int.Parse(port, CultureInfo.InvariantCulture);
    }
}
