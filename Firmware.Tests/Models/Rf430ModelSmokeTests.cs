using Firmware.Core.Settings;
using Firmware.Drivers.Ports;
using Firmware.Simulation;
using Firmware.Simulation.Rf;
using nanoFramework.TestFramework;

namespace Firmware.Tests.Models
{
    /// <summary>Shows that the chip model itself works on the interpreter, before a driver's test is blamed.</summary>
    [TestClass]
    public class Rf430ModelSmokeTests
    {
        [TestMethod]
        public void AReadBinaryIsServedOverI2c()
        {
            SimulatedBoard board = new(HostCosts.Ideal, new BoardSettings { Rf430 = SimulatedWiring.Rf430() });
            World world = board.World;
            II2cPort port = board.I2c(1).Open(0x18, 100_000);
            string heard = string.Empty;
            string trace = string.Empty;
            RfLink link = new(world, board.Rf430) { Heard = frame => heard = Hex.Format(frame) };
            world.Trace = (_, text) => trace += text + "\n";
            link.SetField(true);
            world.RunFor(20 * VirtualClock.Millisecond);

            // "w" is an I2C write and "f" a frame.
            foreach (string step in "wFFFE1600 f050000 f1D4303310100080100 f0200B0000002 w0000ABCD wFFF82000 wFFEA0100".Split(' '))
            {
                world.RunFor(10 * VirtualClock.Millisecond);
                byte[] bytes = Hex.Parse(step.Substring(1));
                if (step[0] == 'w')
                {
                    port.Write(bytes, 0, bytes.Length);
                }
                else
                {
                    link.Send(RfTechnology.TypeB, 106, bytes);
                }
            }

            world.RunFor(VirtualClock.Second);
            Assert.AreEqual("02ABCD9000", heard);
            Assert.IsTrue(trace.IndexOf("write HostResponse=0001") >= 0, trace);
            Assert.AreEqual(string.Empty, world.Violations);
        }
    }
}
