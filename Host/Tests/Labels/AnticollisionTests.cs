using Firmware.Drivers.Clrc663;
using Firmware.Simulation;
using Firmware.Simulation.Clrc663;
using Firmware.Simulation.Labels;
using Xunit;

namespace Host.Tests.Labels;

public class AnticollisionTests
{
    [Theory]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(10)]
    public void UpToEightTypeATagsAreFoundWhereverTheyFirstCollide(int length)
    {
        Random random = new(length);
        for (int bit = 0; bit < 8 * length; bit++)
        {
            for (int count = 2; count <= 8; count++)
            {
                // Two UIDs differ first at this bit. The others share as much of them, or are of any size.
                byte[] first, second;
                do
                {
                    first = RandomUid(random, length);
                    second = Branch(random, first, bit);
                }
                while (!IsLegal(first) || !IsLegal(second));

                Dictionary<string, byte[]> uids = new() { [Hex.Format(first)] = first, [Hex.Format(second)] = second };
                while (uids.Count < count)
                {
                    byte[] uid = random.Next(3) == 0 ? RandomUid(random, 4 + (3 * random.Next(3))) : Branch(random, first, random.Next(bit, 8 * length));
                    if (IsLegal(uid))
                    {
                        uids[Hex.Format(uid)] = uid;
                    }
                }

                ReaderRig rig = new(random.Next(Clrc663Readings.Count));
                rig.Lay(uids.Values.Select(uid => new TypeATagModel(rig.World, uid)));
                Assert.Equal(uids.Keys.Order(), ListTypeA(rig).Order());
                Assert.Equal("", rig.World.Violations);
            }
        }
    }

    [Theory]
    [InlineData("11223344")]
    [InlineData("11223344556677")]
    [InlineData("112233445566778899AA")]
    public void AKnownTagIsSelectedAgainAmongOthersFromAnyState(string uid)
    {
        ReaderRig rig = new();
        Iso14443A selector = new(rig.Reader);
        TypeATagModel tag = new(rig.World, Hex.Parse(uid), sak: 0x20);
        Assert.Equal((RfStatus.Timeout, RfStatus.BadArgument), (selector.Select(), selector.Reselect()));
        rig.Lay(tag);
        Assert.Equal((RfStatus.Ok, 0x20, 0x04), (selector.Select(), selector.Sak, selector.Atqa & 0x3F));
        Assert.Equal((RfStatus.Ok, TypeAState.Active), (selector.Reselect(), tag.State));
        Assert.Equal((RfStatus.Ok, TypeAState.Halted), (selector.Halt(), tag.State));
        Assert.Equal((RfStatus.Timeout, RfStatus.Ok), (selector.Select(), selector.Select(includeHalted: true)));

        rig.Lay(tag, new TypeATagModel(rig.World, Hex.Parse("112233FFFFFFFF")));
        Assert.Equal((RfStatus.Ok, TypeAState.Active, uid, ""), (selector.Reselect(), tag.State, Hex.Format(selector.GetUid()), rig.World.Violations));
    }

    [Fact]
    public void TwentyIso15693TagsAreFoundHoweverManyBitsTheyShare()
    {
        Random random = new(15693);
        for (int shared = 0; shared < 60; shared++)
        {
            byte[] first = RandomUid(random, 8);
            HashSet<string> uids = [Hex.Format(first), Hex.Format(Branch(random, first, 63))];
            while (uids.Count < 20)
            {
                uids.Add(Hex.Format(Branch(random, first, random.Next(shared, 64))));
            }

            (ReaderRig rig, Iso15693Inventory inventory) = Vicinity(uids, capacity: 20, random.Next(Clrc663Readings.Count));
            Assert.Equal((RfStatus.Ok, ""), (inventory.Run(), rig.World.Violations));
            Assert.Equal(uids.Order(), Found(inventory).Order());
        }
    }

    [Fact]
    public void AnInventoryAsksAgainForASpoiltAnswerAndSaysWhenItIsIncomplete()
    {
        string[] uids = ["01000000000000E0", "02000000000000E0", "03000000000000E0"];
        (ReaderRig rig, Iso15693Inventory inventory) = Vicinity(uids, capacity: 3);
        rig.Chip.Field.Fail(RfFault.CorruptAnswer, after: 2);
        Assert.Equal(RfStatus.Ok, inventory.Run());
        Assert.Equal(uids, Found(inventory).Order());

        rig.Chip.Field.Fail(RfFault.CorruptAnswer, after: 0, count: int.MaxValue);
        Assert.Equal((RfStatus.Collision, 0), (inventory.Run(), inventory.Count));

        (_, inventory) = Vicinity(uids, capacity: 2);
        Assert.Equal((RfStatus.Collision, 2), (inventory.Run(), inventory.Count));
    }

    [Fact]
    public void TypeAWorksAgainAfterAnInventory()
    {
        (ReaderRig rig, Iso15693Inventory inventory) = Vicinity([], capacity: 1);
        Assert.Equal((RfStatus.Ok, 0), (inventory.Run(), inventory.Count));
        rig.Reader.LoadProtocol(new Clrc663RegisterSet(Clrc663Protocol.Iso14443A106));
        rig.Lay(new TypeATagModel(rig.World, Hex.Parse("01020304")));
        Assert.Equal(["01020304"], ListTypeA(rig));
    }

    private static (ReaderRig Rig, Iso15693Inventory Inventory) Vicinity(IEnumerable<string> uids, int capacity, int readings = 0)
    {
        ReaderRig rig = new(readings);
        Assert.Equal(RfStatus.Ok, rig.Reader.LoadProtocol(new Clrc663RegisterSet(Clrc663Protocol.Iso15693)));
        rig.Lay(uids.Select(uid => new Iso15693TagModel(rig.World, Hex.Parse(uid))));
        return (rig, new Iso15693Inventory(rig.Reader, capacity));
    }

    private static IEnumerable<string> Found(Iso15693Inventory inventory) => Enumerable.Range(0, inventory.Count).Select(i => Hex.Format(inventory.GetUid(i)));

    private static List<string> ListTypeA(ReaderRig rig)
    {
        Iso14443A selector = new(rig.Reader);
        List<string> found = [];
        while (found.Count < 10 && selector.Select() == RfStatus.Ok)
        {
            found.Add(Hex.Format(selector.GetUid()));
            Assert.Equal(RfStatus.Ok, selector.Halt());
        }

        return found;
    }

    // ISO 14443-3 keeps the cascade tag out of the first byte of a UID's last level.
    private static bool IsLegal(byte[] uid) => uid[^4] != 0x88;

    private static byte[] RandomUid(Random random, int length)
    {
        byte[] uid = new byte[length];
        random.NextBytes(uid);
        return uid;
    }

    /// <summary>Returns a UID that equals <paramref name="uid"/> below a bit, differs in it, and is random above.</summary>
    private static byte[] Branch(Random random, byte[] uid, int bit)
    {
        byte[] branch = [.. uid];
        for (int i = bit; i < 8 * uid.Length; i++)
        {
            branch[i / 8] ^= (byte)((i == bit ? 1 : random.Next(2)) << (i % 8));
        }

        return branch;
    }
}
