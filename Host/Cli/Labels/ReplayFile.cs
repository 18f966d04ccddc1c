using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Host.Cli.Ndef;

namespace Host.Cli.Labels;

/// <summary>
/// The last time stamp accepted from each label. Entries go by a fingerprint of the key, because the code does not
/// cover the UID: a file that went by UID would accept an old URL again with one digit of the UID changed.
/// </summary>
internal sealed class ReplayFile(string path)
{
    private const int Version = 1;
    private const int LongestFile = 16 << 20;
    private const int FingerprintLength = 16;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerOptions.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        WriteIndented = true,
        NewLine = "\n",
    };

    // A later version may have other fields.
    private static readonly JsonSerializerOptions HeaderJson = new(Json) { UnmappedMemberHandling = JsonUnmappedMemberHandling.Skip };

    /// <summary>Gets how long to wait for other verifiers to finish with the file.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Records a reading whose code is right, if its time stamp is new.</summary>
    /// <returns>Null once the reading is on disk, or the entry that makes it a replay.</returns>
    public Entry? Record(byte[] key, LabelReading reading)
    {
        string target = Locate();
        using FileStream turn = WaitForTurn($"{target}.lock");
        Dictionary<string, Entry> labels = File.Exists(target) ? Parse(UserFile.Read(target, LongestFile)) : [];
        string fingerprint = Convert.ToHexStringLower(SHA256.HashData([.. "nfcfw replay 1"u8, .. key]), 0, FingerprintLength);
        if (labels.TryGetValue(fingerprint, out Entry? last) && reading.TimeStamp <= last.TimeStamp)
        {
            return last;
        }

        labels[fingerprint] = new Entry(reading.Uid, reading.TimeStamp);
        byte[] content = Encoding.UTF8.GetBytes(JsonSerializer.Serialize(new Content(Version, labels), Json) + "\n");
        UserFile.Write(target, content.Length <= LongestFile ? content : throw new RefusedException($"{path} is full: it has reached {LongestFile:N0} bytes"));
        return null;
    }

    private static bool IsHex(string text, int digits) => text.Length == digits && text.All(char.IsAsciiHexDigit);

    // Through a link, every verifier has to lock and replace the same file.
    private string Locate()
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new RefusedException($"--replay-file needs a file, and '{path}' is not one");
        }

        FileInfo file = new(path);
        string target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return Directory.Exists(Path.GetDirectoryName(target)) ? target : throw new RefusedException($"{path}: its folder does not exist");
    }

    // The lock is a file of its own, since the data file is replaced. The system drops it with the process, however that ends.
    private FileStream WaitForTurn(string lockPath)
    {
        Stopwatch waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            }
            catch (IOException) when (File.Exists(lockPath))
            {
                if (waited.Elapsed >= Patience)
                {
                    throw new RefusedException($"{path} is still in use by another verifier after {Patience.TotalSeconds} s");
                }

                Thread.Sleep(10);
            }
        }
    }

    private Dictionary<string, Entry> Parse(byte[] file)
    {
        string text = SavedText.Decode(file) ?? throw Damaged("it is not text");
        try
        {
            int? version = JsonSerializer.Deserialize<Header>(text.Length > 0 ? text : throw Damaged("it is empty"), HeaderJson)?.Version;
            if (version is not (null or Version))
            {
                throw new RefusedException($"{path} has version {version}, and this nfcfw reads version {Version}");
            }

            Dictionary<string, Entry>? labels = JsonSerializer.Deserialize<Content>(text, Json)?.Labels;
            return labels is not null && labels.All(IsValid) ? labels : throw Damaged("an entry is not a fingerprint with a UID and a time stamp");
        }
        catch (JsonException e)
        {
            throw Damaged($"it goes wrong on line {e.LineNumber + 1}");
        }

        // A fingerprint that can match no key would silently forget its label.
        static bool IsValid(KeyValuePair<string, Entry> label) =>
            IsHex(label.Key, 2 * FingerprintLength) && !label.Key.Any(char.IsUpper) && label.Value is not null && IsHex(label.Value.Uid, 14);
    }

    private RefusedException Damaged(string detail) =>
        new($"{path} is damaged or is not a replay file ({detail}), and is left as it is; restore it, or delete it to forget all time stamps");

    internal sealed record Entry(string Uid, uint TimeStamp);

    private sealed record Header(int Version);

    private sealed record Content(int Version, Dictionary<string, Entry> Labels);
}
