using System.Security.AccessControl;
using System.Security.Principal;

namespace Host.Cli;

/// <summary>Reads and writes the files that users name on the command line.</summary>
internal static class UserFile
{
    /// <summary>Reads a file of at most <paramref name="limit"/> bytes. Pipes and devices are bounded too.</summary>
    public static byte[] Read(string path, int limit)
    {
        if (!File.Exists(path))
        {
            throw new RefusedException(Directory.Exists(path) ? $"{path} is a folder, not a file" : $"{path}: no such file");
        }

        using FileStream stream = File.OpenRead(path);
        byte[] content = new byte[limit + 1];
        int length = stream.ReadAtLeast(content, content.Length, throwOnEndOfStream: false);
        return length <= limit ? content[..length] : throw new RefusedException($"{path} is larger than the limit of {limit:N0} bytes");
    }

    /// <summary>Replaces a file in one step, so that a kill or a full disk leaves the old one whole.</summary>
    public static void Write(string path, byte[] content, bool ownerOnly = false)
    {
        string target = Path.GetFullPath(path.Length > 0 ? path : throw new RefusedException("the output file has no name"));
        if (!Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new RefusedException($"{path}: its folder does not exist");
        }

        string partial = $"{target}.{Environment.ProcessId}.partial";
        try
        {
            File.Delete(partial);
            using (FileStream stream = ownerOnly ? CreateForOwner(partial) : new FileStream(partial, FileMode.CreateNew))
            {
                stream.Write(content);
                stream.Flush(flushToDisk: true);
            }

            File.Move(partial, target, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    /// <summary>Creates a new file for a secret. It has its permissions from the start, so nobody else can have opened it.</summary>
    public static FileStream CreateForOwner(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            return new(path, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite });
        }

        using var owner = WindowsIdentity.GetCurrent();
        FileSecurity security = new();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new FileSystemAccessRule(owner.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        return new FileInfo(path).Create(FileMode.CreateNew, FileSystemRights.Write, FileShare.None, bufferSize: 4096, FileOptions.None, security);
    }
}
