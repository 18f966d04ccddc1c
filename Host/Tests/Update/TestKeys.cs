using System.Security.Cryptography;
using Firmware.Update.Crypto;
using Host.Cli.Update;

namespace Host.Tests.Update;

/// <summary>Keys made once for each run of the tests.</summary>
internal static class TestKeys
{
    private static readonly RSAParameters OwnersKey = Generate();
    private static readonly RSAParameters StrangersKey = Generate();

    // An RSA object is not safe to share between threads.
    private static readonly ThreadLocal<RSA> OwnerOnThread = new(() => RSA.Create(OwnersKey));

    public static RSA Owner => OwnerOnThread.Value;

    public static RSA Stranger => RSA.Create(StrangersKey);

    public static byte[] OwnerPem => ImageBuilder.PublicPem(Owner);

    public static RsaPublicKey OwnerPublic => ImageFile.ReadKey(OwnerPem);

    private static RSAParameters Generate()
    {
        using var key = RSA.Create(2048);
        return key.ExportParameters(includePrivateParameters: true);
    }
}
