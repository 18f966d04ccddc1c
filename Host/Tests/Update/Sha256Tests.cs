using System.Security.Cryptography;
using Firmware.Simulation;
using Firmware.Update.Crypto;
using Xunit;

namespace Host.Tests.Update;

public class Sha256Tests
{
    [Fact]
    public void AgreesWithDotNetAtEveryLengthHoweverTheMessageIsSplit()
    {
        SeededRandom random = new(1);
        Sha256 sha = new();
        byte[] hash = new byte[3 + Sha256.HashLength];
        foreach (int length in Enumerable.Range(0, 300).Append(100_000))
        {
            byte[] message = random.Bytes(length);
            for (int done = 0, count; done < length; done += count)
            {
                count = random.Next(Math.Min(length - done, 200) + 1);
                sha.Append(message, done, count);
            }

            sha.Finish(hash, 3);
            Assert.Equal(SHA256.HashData(message), hash[3..]);
        }
    }
}
