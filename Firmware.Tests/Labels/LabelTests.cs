using Firmware.Core.Labels;
using Firmware.Core.Settings;
using Firmware.Drivers.Clrc663;
using Firmware.Drivers.Sic43Nt;
using Firmware.Simulation;
using Firmware.Simulation.Buses;
using Firmware.Simulation.Clrc663;
using Firmware.Simulation.Labels;
using nanoFramework.TestFramework;

namespace Firmware.Tests.Labels
{
    [TestClass]
    public class LabelTests
    {
        private const string Uid = "39490F000000AB";

        [DataRow("00000000000000000000", "FFFFFFFF", "8FB53CACA64B2595")]
        [DataRow("FFFFFF39493000012345", "00000000", "2271CF657A4B0570")]
        public void TheRollingCodeMatchesTheVendorsServer(string key, string timeStamp, string codes)
        {
            Assert.IsTrue(Ascii.TryReadHex(Bytes(timeStamp), 0, 8, out uint stamp));
            RollingCode code = new(Hex.Parse(key), stamp);
            Assert.AreEqual(codes, code.Code.ToString("X8") + code.SecureTamperCode.ToString("X8"));
        }

        [TestMethod]
        public void TheDerivationGivesTheDocumentedExample()
        {
            LabelKeys keys = new LabelKeys(Hex.Parse("000102030405060708090A0B0C0D0E0F")).Derive(Hex.Parse(Uid));
            Assert.AreEqual("D4CE7F4A5A9D1EE10CC8F050C6DCE8C2", Hex.Format(keys.Key) + Hex.Format(keys.Password) + Hex.Format(keys.Pack));
        }

        [TestMethod]
        public void AProfileSurvivesStorageAndABadOneIsNamed()
        {
            LabelProfile profile = EveryLock();
            byte[] stored = LabelProfileFormat.Encode(profile);
            CollectionAssert.AreEqual(stored, LabelProfileFormat.Encode(LabelProfileFormat.Decode(stored, 0, stored.Length)!));
            profile.Url = string.Empty;
            Assert.AreEqual("Url", profile.Validate()!.Property);
            profile.Url = "a:b";
            Assert.AreEqual("HideSettings", profile.Validate()!.Property);
        }

        [TestMethod]
        public void TagsOfBothKindsAreToldApart()
        {
            World world = new(HostCosts.Ideal);
            Clrc663Model chip = new(world, new Wire(world));
            SpiBus bus = new(world);
            bus.Attach(0, chip);
            chip.Field.Place(new TypeATagModel(world, Hex.Parse("0102030405060708090A")));
            chip.Field.Place(new TypeATagModel(world, Hex.Parse("010203040506F7")));
            chip.Field.Place(new Iso15693TagModel(world, Hex.Parse("F1000000000000E0")));
            chip.Field.Place(new Iso15693TagModel(world, Hex.Parse("81000000000000E0")));
            Clrc663Reader reader = new(bus.Open(0, 4_000_000), world.Processor);
            Assert.IsTrue(reader.Reset() == RfStatus.Ok && reader.SetField(true) == RfStatus.Ok);

            Iso14443A selector = new(reader);
            string found = string.Empty;
            for (int i = 0; i < 3 && selector.Select() == RfStatus.Ok; i++)
            {
                found += Hex.Format(selector.GetUid()) + " ";
                selector.Halt();
            }

            Iso15693Inventory inventory = new(reader, capacity: 2);
            Assert.IsTrue(reader.LoadProtocol(new Clrc663RegisterSet(Clrc663Protocol.Iso15693)) == RfStatus.Ok && inventory.Run() == RfStatus.Ok);
            found += Hex.Format(inventory.GetUid(0)) + " " + Hex.Format(inventory.GetUid(1));
            Assert.AreEqual("010203040506F7 0102030405060708090A 81000000000000E0 F1000000000000E0", found + world.Violations);
        }

        [TestMethod]
        public void ALabelPulledAwayIsFinishedLockedAndThenOnlyChecked()
        {
            SimulatedBoard board = new(HostCosts.Esp32, new BoardSettings { Clrc663 = SimulatedWiring.Clrc663(), Labels = EveryLock() });
            board.Boot();
            Sic43NtModel label = new(board.World, Hex.Parse(Uid));
            board.Clrc663.Field.Fail(RfFault.RemoveDuringWrite, after: 30);
            Assert.IsTrue(Visit(board, label).Outcome == LabelOutcome.Interrupted);
            Assert.IsTrue(Visit(board, label).Outcome == LabelOutcome.SetUp);
            Assert.AreEqual("F8FFE110120F", Hex.Format(label.Memory, 10, 6));
            Assert.AreEqual("FFCF000000460828C14612F8", Hex.Format(label.Memory, 0x28 * 4, 12));

            int writes = label.Writes;
            label.TearSeal();
            Assert.AreEqual("label " + Uid + ": checked, TAMPERED", Visit(board, label).ToString());
            Assert.AreEqual(writes, label.Writes);
            Assert.AreEqual("", board.World.Violations);
        }

        private static LabelProfile EveryLock() => new()
        {
            Url = "https://a.b/{uid}{tamper}{code}",
            Secret = new SeededRandom(5).Bytes(16),
            HideSettings = true,
            LockUrl = true,
            LockKey = true,
            LockTimeStamp = true,
            LockConfiguration = true,
            AuthLimit = 1,
        };

        private static byte[] Bytes(string text)
        {
            byte[] bytes = new byte[text.Length];
            Ascii.Write(text, bytes, 0);
            return bytes;
        }

        private static LabelReport Visit(SimulatedBoard board, Sic43NtModel label)
        {
            LabelReport? report = null;
            LabelEventHandler take = visited => report = visited;
            board.Firmware.LabelVisited += take;
            board.Clrc663.Field.Place(label);
            Assert.IsTrue(board.World.RunUntil(() => report != null, 5 * VirtualClock.Second));
            board.Firmware.LabelVisited -= take;
            board.Clrc663.Field.Remove(label);
            board.World.RunFor(VirtualClock.Second);
            return report!;
        }
    }
}
