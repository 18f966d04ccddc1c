using Host.Tests.Support;
using Xunit;

namespace Host.Tests.Settings;

public class OverwriteTests
{
    [Fact]
    public void CompilingSparesAJsonFileThatHasATypingError()
    {
        using SettingsFolder files = new();
        string broken = files.Expand("{ 'labels': { 'secret': 'SECRET' 'url': '' } }");
        string target = files.Folder.Write("old.json", broken);
        Assert.Equal((1, broken), (CliRun.Of("settings", "compile", files.Write("{}"), "--output", target).ExitCode, File.ReadAllText(target)));
    }
}
