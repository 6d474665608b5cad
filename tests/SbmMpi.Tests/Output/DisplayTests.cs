using System.Diagnostics;

namespace SbmMpi.Tests.Output;

public class DisplayTests : ScratchTests
{
    [Theory]
    [InlineData(Launcher.None)]
    [InlineData(Launcher.OpenMpi)]
    [InlineData(Launcher.Mpich)]
    public void ALogGetsPlainLinesAndATerminalABar(Launcher launcher)
    {
        ProcessStartInfo Command() =>
            Reference("wave", "time.max_steps=4").Command(launcher, 2).Under("env", "TERM=xterm");

        string log = Sbm.Execute(Command()).Expect(0).Output;
        Assert.DoesNotContain(log, c => char.IsControl(c) && c != '\n');
        Assert.Single(log.Split('\n'), line => line.StartsWith(" 25%  step 1  t = ", StringComparison.Ordinal));

        string line = string.Join(' ', Command().ArgumentList.Prepend("env").Select(word => $"'{word}'"));
        string screen = Sbm.Execute(new ProcessStartInfo("script", ["-qec", line, "/dev/null"])).Expect(0).Output;
        Assert.Matches("█+░+ 25%  step 1  t = ", screen);
        Assert.Contains("\r\e[KStopped after 4 steps", screen);
        Assert.DoesNotContain("\e[?1h", screen);
    }
}
