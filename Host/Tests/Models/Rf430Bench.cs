using Firmware.Drivers.Ports;
using Firmware.Simulation;
using Firmware.Simulation.Buses;
using Firmware.Simulation.Rf;
using Firmware.Simulation.Rf430;
using Xunit;

namespace Host.Tests.Models;

/// <summary>The chip model alone, worked with raw transfers and frames.</summary>
internal sealed class Rf430Bench
{
    public const int Control = 0xFFFE;
    public const int Status = 0xFFFC;
    public const int Enable = 0xFFFA;
    public const int Flags = 0xFFF8;
    public const int Watchdog = 0xFFF0;
    public const int FileId = 0xFFEC;
    public const int Response = 0xFFEA;
    public const int Length = 0xFFE8;
    public const int Offset = 0xFFE6;
    public const int Start = 0xFFE4;
    public const int Key = 0xFFE0;
    public const int Swtx = 0xFFDE;
    public const int CustomSw = 0xFFDA;
    public const string SelectApplication = "00A4040007D276000085010100";
    public const string SelectFile = "00A4000C02E104";

    private int _blockNumber;

    public Rf430Bench(Rf430Readings readings = null, bool readyWired = true)
    {
        Into = new Wire(World);
        Ready = new Wire(World);
        Reset = new Wire(World);
        Bus = new I2cBus(World);
        Chip = new Rf430Model(World, Bus, 0x18, Into, readyWired ? Ready : null, Reset) { Readings = readings ?? new() };
        Link = new RfLink(World, Chip) { Heard = frame => Heard.Enqueue(Hex.Format(frame)) };
        Wait(20);
    }

    /// <summary>Gets the file that <see cref="Supply"/> serves.</summary>
    public static byte[] File { get; } = new SeededRandom(7).Bytes(8000);

    public World World { get; } = new(HostCosts.Ideal);

    public Wire Into { get; }

    public Wire Ready { get; }

    public Wire Reset { get; }

    public Rf430Model Chip { get; }

    public I2cBus Bus { get; }

    public RfLink Link { get; }

    public Queue<string> Heard { get; } = new();

    public int ClockHz { get; set; } = 400_000;

    /// <summary>Gets Buffer Start, File Offset and Block Length.</summary>
    public (int Start, int Offset, int Length) Asked => (Get(Start), Get(Offset), Get(Length));

    public static string Data(int offset, int count) => Hex.Format(File, offset, count) + "9000";

    public void Wait(double milliseconds) => World.Clock.Advance((long)(milliseconds * VirtualClock.Millisecond));

    public BusStatus Transfer(byte[] send, byte[] receive)
    {
        BusStatus status = Bus.Transfer(0x18, ClockHz, send, 0, send.Length, receive, 0, receive.Length);
        Wait(Chip.Readings.WorkTakesTime ? 0.1 : 0);
        return status;
    }

    public BusStatus Write(int address, params byte[] data) => Transfer([(byte)(address >> 8), (byte)address, .. data], []);

    public string Read(int address, int count)
    {
        byte[] data = new byte[count];
        Assert.Equal(BusStatus.Ok, Transfer([(byte)(address >> 8), (byte)address], data));
        return Hex.Format(data);
    }

    public int Get(int register) => BitConverter.ToUInt16(Hex.Parse(Read(register, 2)));

    public Rf430Bench Set(int register, int value)
    {
        Write(register, (byte)value, (byte)(value >> 8));
        return this;
    }

    public Rf430Bench InTestMode(Action<Rf430Bench> steps)
    {
        steps(Set(Key, 0x4E).Set(Control, 0x80));
        return Set(0x27B8, 0).Set(Key, 0);
    }

    public Rf430Bench Patch() => InTestMode(bench =>
    {
        bench.Write(0x2AD0, new byte[78]);
        bench.Set(0x2A90, 0x2AFC).Set(0x2AAE, 0x2AD0).Set(0x2A66, 0);
    });

    /// <summary>Sends a frame and returns when it has reached the chip.</summary>
    public void Send(string frame, int kbps = 106) => World.Clock.AdvanceTo(Link.Send(RfTechnology.TypeB, kbps, Hex.Parse(frame)));

    /// <summary>Returns the chip's frame, or null if it has begun none.</summary>
    public string Listen()
    {
        World.RunUntil(() => !Link.IsReplying, VirtualClock.Second);
        return Heard.TryDequeue(out string frame) ? frame : null;
    }

    public string Exchange(string frame, int kbps = 106)
    {
        Send(frame, kbps);
        return Listen();
    }

    public Rf430Bench Command(string apdu)
    {
        Send($"0{2 | _blockNumber}{apdu}");
        _blockNumber ^= 1;
        return this;
    }

    public Rf430Bench ReadBinary(int offset, int count) => Command($"00B0{offset:X4}{count:X2}");

    public string Answer() => Listen()?[2..];

    /// <summary>Turns RF on and brings a reader up to the point where the NDEF file is selected.</summary>
    public Rf430Bench Open(int control = 0x16, int interrupts = 0xE0)
    {
        Set(Enable, interrupts).Set(Control, control).Tap();
        Assert.Equal("9000", Command(SelectApplication).Answer());
        Assert.Equal("9000", Command(SelectFile).Serve(3).Answer());
        return this;
    }

    public Rf430Bench Tap()
    {
        Link.SetField(true);
        _blockNumber = 0;
        Assert.Equal("00", Exchange($"1D{Exchange("050000")[2..10]}00080100"));
        return this;
    }

    public Rf430Bench Serve(int response = 1) => Set(Flags, 0x20).Set(Response, response);

    /// <summary>Appends bytes of <see cref="File"/> where the chip asks, and sets Block Length.</summary>
    public Rf430Bench Supply(int count)
    {
        (int start, int offset, _) = Asked;
        if (count > 0)
        {
            Write(start, File[offset..(offset + count)]);
        }

        return Set(Length, count);
    }

    public Rf430Bench Prefetch(int count) => Supply(count).Set(Flags, 0x100).Set(Response, 8);

    public void AssertClean() => Assert.Equal("", World.Violations);
}
