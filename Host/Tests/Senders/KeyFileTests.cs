using System.Security.Cryptography;
using System.Text;
using Host.Cli;
using Host.Cli.Update;
using Host.Tests.Support;
using Host.Tests.Update;
using Xunit;

namespace Host.Tests.Senders;

public sealed class KeyFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void KeygenMakesAPairWhosePrivateHalfOnlyItsOwnerReads()
    {
        CliRun run = Keygen("private.pem", "public.pem");

        Assert.Equal(0, run.ExitCode);
        using RSA key = KeyFile.ReadPrivate(_folder["private.pem"], null);
        Assert.Equal(ImageBuilder.PublicPem(key), File.ReadAllBytes(_folder["public.pem"]));
        Assert.DoesNotContain("BEGIN", run.Output + run.Messages);
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_folder["private.pem"]));
        }
    }

    [Theory]
    [InlineData("old.pem", "new.pem", "never overwritten")]
    [InlineData("new.pem", "old.pem", "never overwritten")]
    [InlineData("new.pem", "new.pem", "a file each")]
    [InlineData("new.pem", "missing/public.pem", "folder does not exist")]
    public void KeygenWritesBothFilesOrNothing(string privateName, string publicName, string cause)
    {
        string old = _folder.Write("old.pem", "kept");

        CliRun run = Keygen(privateName, publicName);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains(cause, run.Messages);
        Assert.Equal([old], Directory.GetFiles(_folder.Root));
        Assert.Equal("kept", File.ReadAllText(old));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void KeysAreReadAsWindowsToolsSaveThem(string name, bool isMarked)
    {
        var encoding = Encoding.GetEncoding(name);
        string Saved(string pem) => _folder.Write("key.pem", [.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes($"Schlüssel - 1\n{pem}\n\n".ReplaceLineEndings(" \r\n"))]);

        Assert.Equal(TestKeys.OwnerPem, KeyFile.ReadPublic(Saved(TestKeys.Owner.ExportSubjectPublicKeyInfoPem())));
        using RSA key = KeyFile.ReadPrivate(Saved(TestKeys.Owner.ExportRSAPrivateKeyPem()), null);
        Assert.Equal(TestKeys.OwnerPem, ImageBuilder.PublicPem(key));
    }

    [Fact]
    public void AKeyWithAPasswordNeedsTheRightOne()
    {
        PbeParameters protection = new(PbeEncryptionAlgorithm.Aes256Cbc, HashAlgorithmName.SHA256, 10);
        string path = _folder.Write("key.pem", TestKeys.Owner.ExportEncryptedPkcs8PrivateKeyPem("right", protection));

        using RSA key = KeyFile.ReadPrivate(path, "right");

        Assert.Equal(TestKeys.OwnerPem, ImageBuilder.PublicPem(key));
        Assert.Contains("has a password", Assert.Throws<RefusedException>(() => KeyFile.ReadPrivate(path, null)).Message);
        Assert.Contains("is wrong", Assert.Throws<RefusedException>(() => KeyFile.ReadPrivate(path, "other")).Message);
    }

    [Fact]
    public void OtherKindsOfKeyAreRefusedByName()
    {
        using var curve = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var small = RSA.Create(1024);
        string secret = TestKeys.Owner.ExportPkcs8PrivateKeyPem();
        string AsPrivate(string pem) => Assert.Throws<RefusedException>(() => KeyFile.ReadPrivate(_folder.Write("key.pem", pem), null)).Message;
        string AsPublic(string pem) => Assert.Throws<RefusedException>(() => KeyFile.ReadPublic(_folder.Write("key.pem", pem))).Message;

        Assert.Contains("not an RSA key", AsPrivate(curve.ExportPkcs8PrivateKeyPem()));
        Assert.Contains("not an RSA key", AsPrivate(curve.ExportECPrivateKeyPem()));
        Assert.Contains("RSA-1024", AsPrivate(small.ExportPkcs8PrivateKeyPem()));
        Assert.Contains("is a public key", AsPrivate(TestKeys.Owner.ExportRSAPublicKeyPem()));
        Assert.Contains("no whole PEM key", AsPrivate(secret[..^40]));
        Assert.Contains("holds 2 keys", AsPrivate($"{secret}\n{secret}"));
        Assert.Contains("key.pem: this is a private key", AsPublic(secret));
        Assert.Contains("RSA-2048", AsPublic(curve.ExportSubjectPublicKeyInfoPem()));
    }

    private CliRun Keygen(string privateName, string publicName) => CliRun.Of("update", "keygen", "--private", _folder[privateName], "--public", _folder[publicName]);
}
