using System.Security.Cryptography;
using System.Text;

namespace Host.Cli.Update;

/// <summary>Users' PEM files. No message quotes their content.</summary>
internal static class KeyFile
{
    public const string PasswordVariable = "NFCFW_KEY_PASSWORD";

    private const int KeyBits = 2048;
    private const int LongestFile = 16 * 1024;

    /// <summary>Writes a new pair, or nothing at all.</summary>
    public static void CreatePair(string privatePath, string publicPath)
    {
        if (NewPath(privatePath) == NewPath(publicPath))
        {
            throw new RefusedException("the private and the public key need a file each");
        }

        using var key = RSA.Create(KeyBits);
        List<string> created = [];
        try
        {
            Fill(UserFile.CreateForOwner(privatePath), Encoding.ASCII.GetBytes(key.ExportPkcs8PrivateKeyPem() + "\n"));
            Fill(new FileStream(publicPath, FileMode.CreateNew), ImageBuilder.PublicPem(key));
        }
        catch
        {
            created.ForEach(File.Delete);
            throw;
        }

        void Fill(FileStream file, byte[] content)
        {
            using (file)
            {
                created.Add(file.Name);
                file.Write(content);
                file.Flush(flushToDisk: true);
            }
        }
    }

    /// <summary>Returns the public key in a file as plain PEM, once the firmware's reader has accepted it.</summary>
    public static byte[] ReadPublic(string path) => PlainPublic(path, UserFile.Read(path, LongestFile));

    /// <inheritdoc cref="ReadPublic"/>
    public static byte[] PlainPublic(string path, byte[] content)
    {
        byte[] pem = Encoding.ASCII.GetBytes(OnlyKey(path, content).Pem);
        try
        {
            ImageFile.ReadKey(pem);
            return pem;
        }
        catch (RefusedException e)
        {
            throw new RefusedException($"{path}: {e.Message}");
        }
    }

    public static RSA ReadPrivate(string path, string? password)
    {
        (string label, string pem) = OnlyKey(path, UserFile.Read(path, LongestFile));
        bool isEncrypted = label == "ENCRYPTED PRIVATE KEY";
        if (!label.EndsWith("PRIVATE KEY", StringComparison.Ordinal))
        {
            throw new RefusedException($"{path} is a public key, and signing needs the private one");
        }

        var key = RSA.Create();
        string? fault;
        try
        {
            if (isEncrypted)
            {
                key.ImportFromEncryptedPem(pem, password ?? throw new RefusedException($"{path} has a password; put it in the environment variable {PasswordVariable}"));
            }
            else
            {
                key.ImportFromPem(pem);
            }

            fault = key.KeySize != KeyBits ? $"it is an RSA-{key.KeySize} key, and boards take RSA-2048 only"
                : key.ExportParameters(includePrivateParameters: false).Exponent is not [1, 0, 1] ? "its exponent is not 65537, which boards need"
                : null;
        }
        catch (Exception e) when (e is CryptographicException or ArgumentException)
        {
            fault = isEncrypted ? $"{PasswordVariable} is wrong, or this is not an RSA key" : "not an RSA key in PKCS#1 or PKCS#8 form; boards take RSA-2048 only";
        }

        if (fault is not null)
        {
            key.Dispose();
            throw new RefusedException($"{path}: {fault}");
        }

        return key;
    }

    private static (string Label, string Pem) OnlyKey(string path, byte[] content)
    {
        // PEM is ASCII, so this undoes a byte-order mark, UTF-16 and UTF-32 alike, marked or not.
        string text = new([.. content.Where(value => value is > 0 and < 0x80).Select(value => (char)value)]);
        List<(string Label, string Pem)> keys = [];
        for (ReadOnlySpan<char> rest = text; PemEncoding.TryFind(rest, out PemFields found); rest = rest[found.Location.End..])
        {
            string label = rest[found.Label].ToString();
            if (label.EndsWith(" KEY", StringComparison.Ordinal))
            {
                keys.Add((label, PemEncoding.WriteString(label, Convert.FromBase64String(rest[found.Base64Data].ToString())) + "\n"));
            }
        }

        return keys.Count == 1 ? keys[0] : throw new RefusedException(
            keys.Count > 1 ? $"{path} holds {keys.Count} keys; give a file with one"
            : text.Contains("Proc-Type:", StringComparison.Ordinal) ? $"{path} has OpenSSL's old encryption; convert it with 'openssl pkcs8 -topk8'"
            : $"{path} holds no whole PEM key, from -----BEGIN ... KEY----- to -----END ... KEY-----");
    }

    private static string NewPath(string path)
    {
        string full = Path.GetFullPath(path.Length > 0 ? path : throw new RefusedException("a key file has no name"));
        return Path.Exists(full) ? throw new RefusedException($"{path} exists, and a key is never overwritten")
            : !Directory.Exists(Path.GetDirectoryName(full)) ? throw new RefusedException($"{path}: its folder does not exist")
            : full;
    }
}
