using Firmware.Simulation.Storage;

namespace Host.Cli.Sim;

/// <summary>
/// The board's files, under their own names, in a folder. Each is replaced in one step and in the order in which the
/// firmware made it durable, so a kill leaves what a power cut would.
/// </summary>
internal sealed class StateFolder : IDisposable
{
    private const string LockName = ".lock";
    private const string PartialName = ".partial";
    private const int MostBytesLoaded = 16 << 20;

    private readonly string _path;
    private readonly FileStream _lock;
    private readonly List<(string Name, byte[]? Content)> _changes = [];

    public StateFolder(string path)
    {
        if (path.Length == 0 || File.Exists(path))
        {
            throw new RefusedException($"--state needs a folder, and '{path}' is not one");
        }

        _path = Directory.CreateDirectory(path).FullName;
        string lockPath = Path.Combine(_path, LockName);
        try
        {
            // The system drops the lock with the process, however that ends.
            _lock = new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException) when (File.Exists(lockPath))
        {
            throw new RefusedException($"{path} is in use by another simulator");
        }
    }

    /// <summary>Reads the board's files. Subfolders and names that start with a dot are not the board's.</summary>
    public Dictionary<string, byte[]> Load()
    {
        FileInfo[] files = [.. new DirectoryInfo(_path).EnumerateFiles().Where(file => IsBoardName(file.Name))];
        RefuseAbove(MostBytesLoaded, files.Sum(file => file.Length));

        // A pipe has no length, and opening it would hang.
        return files.ToDictionary(file => file.Name, file => file.Length == 0 ? [] : UserFile.Read(file.FullName, MostBytesLoaded));
    }

    /// <summary>Puts <paramref name="files"/> on the flash, and from then on notes its changes for <see cref="Save"/>.</summary>
    public void Mirror(SimulatedFlash flash, IReadOnlyDictionary<string, byte[]> files)
    {
        RefuseAbove(flash.Capacity, files.Values.Sum(content => content.Length));
        foreach ((string name, byte[] content) in files)
        {
            flash.Put(name, content);
        }

        flash.Stored += Note;
    }

    /// <summary>Writes the changes out. This happens outside the firmware's calls, which would swallow a failure.</summary>
    public void Save()
    {
        foreach ((string name, byte[]? content) in _changes)
        {
            string target = IsBoardName(name) ? Path.Combine(_path, name) : throw new RefusedException($"--state cannot keep a file named '{name}'");
            if (content is null)
            {
                File.Delete(target);
                continue;
            }

            string partial = Path.Combine(_path, PartialName);
            File.WriteAllBytes(partial, content);
            File.Move(partial, target, overwrite: true);
        }

        _changes.Clear();
    }

    public void Dispose() => _lock.Dispose();

    private static bool IsBoardName(string name) => name.Length > 0 && name[0] != '.' && name == Path.GetFileName(name);

    private void Note(string name, byte[]? content)
    {
        if (_changes.Count > 0 && _changes[^1].Name == name)
        {
            _changes.RemoveAt(_changes.Count - 1);
        }

        _changes.Add((name, content));
    }

    private void RefuseAbove(long limit, long total)
    {
        if (total > limit)
        {
            throw new RefusedException($"{_path} holds {total:N0} bytes, more than the board can store; give --state a folder of its own");
        }
    }
}
