using System.Security.Cryptography;

namespace Host.Cli.Settings;

/// <summary>The secret from which the labels' keys are derived.</summary>
internal static class MasterSecret
{
    private const int Length = 32;

    // Sixteen random bytes, the shortest secret, fall below this about three times in a billion.
    private const int FewestDistinctSteps = 9;

    public static string Create() => RandomNumberGenerator.GetHexString(2 * Length, lowercase: true);

    /// <summary>Recognises what people type in place of a secret: counting, or a word repeated.</summary>
    public static bool IsPattern(byte[] secret) => secret.Zip(secret.Skip(1), (a, b) => (byte)(b - a)).Distinct().Count() < FewestDistinctSteps;
}
