using Firmware.Simulation;
using Firmware.Simulation.Readers;
using nanoFramework.TestFramework;

namespace Firmware.Tests.Content
{
    [TestClass]
    public class ContentTests
    {
        [DataRow(0)]
        [DataRow(1)]
        [DataRow(2)]
        [DataRow(3)]
        public void EachReadersWriteOutlivesAReboot(int style)
        {
            ContentRig rig = ContentRig.Create((ReaderStyle)style);
            byte[] message = ContentRig.Message(2, 1500);
            Assert.IsTrue(rig.Phone.Tap() && rig.Phone.WriteNdef(message));
            CollectionAssert.AreEqual(message, rig.Phone.ReadNdef()!);
            rig.Leave();
            rig.Board.Boot();
            rig.AssertServes(message);
        }

        [TestMethod]
        public void ALostFieldKeepsThePreviousMessage()
        {
            ContentRig rig = ContentRig.Create();
            rig.Phone.Tap();
            rig.Phone.CutFieldAt(2, CutPhase.AfterAnswer);
            Assert.IsFalse(rig.Phone.WriteNdef(ContentRig.Message(2, 900)));
            rig.AssertServes(rig.Stored);
        }

        [TestMethod]
        public void ReadOnlyContentRefusesWrites()
        {
            ContentRig rig = ContentRig.Create();
            rig.Content.IsReadOnly = true;
            rig.Phone.Tap();
            Assert.IsFalse(rig.Phone.IsWritable);
            Assert.AreEqual("6982", rig.Send("00D60000 05 0003D00000"));
            rig.AssertServes(rig.Stored);
        }

        [TestMethod]
        public void EventsComeInOrder()
        {
            ContentRig rig = ContentRig.Create();
            string events = string.Empty;
            rig.Content.FieldOn += (sender, e) => events += "on ";
            rig.Content.MessageRead += (sender, e) => events += "read ";
            rig.Content.MessageWritten += (sender, e) => events += "written ";
            rig.Content.FieldOff += (sender, e) => events += "off";
            rig.ReadAtNextTap();
            rig.Phone.WriteNdef(ContentRig.Message(2, 40));
            rig.Board.World.RunFor(VirtualClock.Second);
            rig.Leave();
            Assert.AreEqual("on read written off", events);
        }

        [TestMethod]
        public void AReplacementWaitsUntilTheReaderHasGone()
        {
            ContentRig rig = ContentRig.Create();
            byte[] message = ContentRig.Message(2, 700);
            rig.Phone.Tap();
            rig.Content.Replace(message);
            rig.Board.World.RunFor(VirtualClock.Second);
            CollectionAssert.AreEqual(rig.Stored, rig.Phone.ReadNdef()!);
            rig.AssertServes(message);
        }

        [TestMethod]
        public void GenericErrorRestartsTheChip()
        {
            ContentRig rig = ContentRig.Create();
            rig.Board.Rf430.RaiseGenericError();
            rig.AssertServes(rig.Stored);
            Assert.Contains("Generic Error", rig.Board.Log.Text);
        }
    }
}
