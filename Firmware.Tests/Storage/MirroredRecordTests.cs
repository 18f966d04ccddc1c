using Firmware.Drivers.Storage;
using Firmware.Simulation;
using Firmware.Simulation.Storage;
using nanoFramework.TestFramework;

namespace Firmware.Tests.Storage
{
    [TestClass]
    public class MirroredRecordTests
    {
        private const int OperationsInASave = 6;

        [TestMethod]
        public void Crc32IsZlibs() => Assert.AreEqual(0xCBF43926u, Crc32.Compute(Hex.Parse("313233343536373839"), 0, 9));

        [DataRow(0)]
        [DataRow(1)]
        [DataRow(2)]
        public void APowerCutLeavesTheOldOrTheNewValue(int loss)
        {
            for (int cut = 0; cut < OperationsInASave; cut++)
            {
                World world = new(HostCosts.Ideal);
                SimulatedFlash flash = new(world);
                Save(flash, 1);
                flash.CutPower(cut, (PowerLoss)loss);
                bool saved = Save(flash, 2);
                Assert.IsFalse(world.IsPowered);
                world.SetPower(true);

                int value = Load(flash);
                Assert.IsTrue(value == 2 || (value == 1 && !saved));
                CollectionAssert.AreEqual(flash.Peek("r.a")!, flash.Peek("r.b")!);
            }
        }

        [TestMethod]
        public void AFailedCallLeavesTheValueThatSaveReports()
        {
            for (int failure = 0; failure < OperationsInASave; failure++)
            {
                SimulatedFlash flash = new(new World(HostCosts.Ideal));
                Save(flash, 1);
                flash.Fail(failure);
                Assert.AreEqual(Save(flash, 2) ? 2 : 1, Load(flash));
            }
        }

        [DataRow("r.a")]
        [DataRow("r.b")]
        public void DamageToOneCopyKeepsTheNewestValue(string name)
        {
            SimulatedFlash flash = new(new World(HostCosts.Ideal));
            Save(flash, 1);
            Save(flash, 2);
            flash.Peek(name)![1] ^= 0x40;
            Assert.AreEqual(2, Load(flash));
        }

        private static bool Save(SimulatedFlash flash, byte value)
        {
            MirroredRecord record = new(flash, "r", 1, 1);
            record.Payload[0] = value;
            return record.Save();
        }

        private static int Load(SimulatedFlash flash)
        {
            MirroredRecord record = new(flash, "r", 1, 1);
            return record.Load() ? record.Payload[0] : -1;
        }
    }
}
