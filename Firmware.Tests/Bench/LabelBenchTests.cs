using System;
using Firmware.Drivers.Clrc663;
using Firmware.Drivers.Sic43Nt;
using Firmware.Simulation;
using nanoFramework.TestFramework;

namespace Firmware.Tests.Bench
{
    /// <summary>These write to a new label and put its pages back. Its time stamp moves on, and its password becomes FFFFFFFF. Nothing is locked.</summary>
    [TestClass]
    public class LabelBenchTests
    {
        private const int NoAuth0 = 0xFF;
        private const int FirstUserPage = 4;
        private const string MirrorsUid = "E0";
        private const string MirrorsCode = "C8";

        [TestMethod]
        public void BitsAboveANakAreZero()
        {
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);

            RfStatus status = label.Send("307F");

            byte raw = label.Reader.Answer[0];
            rig.Check("CL-5", status == RfStatus.Nak && raw < 0x10, "a read of page 7F leaves " + raw.ToString("X2") + " in the FIFO");
        }

        [TestMethod]
        public void TransceiveEndsByItself()
        {
            Rig rig = Rig.Open();
            Clrc663Probe chip = rig.Clrc663();
            new SpareLabel(rig).Read(0);

            int command = chip.Read(Clrc663Register.Command) & 0x1F;
            int length = chip.Read(Clrc663Register.FifoLength);

            rig.Check("CL-8", command == 0 && length == 0, "after an answer Command is " + command + " and the FIFO holds " + length);
        }

        [TestMethod]
        public void AnInterruptedWriteLeavesTheOldPageOrTheNew()
        {
            const string Old = "11223344";
            const string New = "AABBCCDD";
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);
            string found = label.Read(SpareLabel.ScratchPage).Substring(0, 8);
            string seen = string.Empty;
            bool holds = true;

            // The reader gives up on the ACK while the label is still programming, and drops its field.
            for (int wait = 500; wait < 7_000; wait += 2_000)
            {
                label.Write(SpareLabel.ScratchPage, Old);
                label.TryWrite(SpareLabel.ScratchPage, New, wait);
                label.Retap();
                string page = label.Read(SpareLabel.ScratchPage).Substring(0, 8);
                holds &= page == Old || page == New;
                seen += " " + page;
            }

            label.Write(SpareLabel.ScratchPage, found);
            rig.Check("SIC-1", holds, "the page held" + seen);
        }

        [TestMethod]
        public void TheTamperFlagIsDeliveredAsFf()
        {
            Rig rig = Rig.Open();

            string pages = new SpareLabel(rig).Configuration;

            rig.Check("SIC-3", pages.Substring(2, 2) == "46" && pages.Substring(10, 2) == "46", "pages 29 and 2A hold " + pages);
        }

        [TestMethod]
        public void WriteProtectionLeavesTheMirrorVisible()
        {
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);
            string plain = label.Read(FirstUserPage);

            label.Configure(4 * FirstUserPage, MirrorsUid, auth0: FirstUserPage);
            string shown = label.Read(FirstUserPage);
            label.Restore();

            rig.Check("SIC-4", shown != plain, "a write-protected mirror reads " + shown);
        }

        [TestMethod]
        public void AMirrorCannotEndInTheLockPage()
        {
            const int LastFourPages = 0x24;
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);
            string plain = label.Read(LastFourPages);

            // Of its 14 characters the last falls on page 28h.
            label.Configure((4 * 0x28) - 13, MirrorsUid, NoAuth0);
            string shown = label.Read(LastFourPages);
            label.Restore();

            rig.Check("SIC-5", shown == plain, "pages 24 to 27 read " + shown);
        }

        [TestMethod]
        public void AnUnknownCommandGetsANakAndReadTamperAnAnswer()
        {
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);

            bool nak = label.Send("60") == RfStatus.Nak;
            label.Retap();
            bool answered = label.Send("AF00") == RfStatus.Ok;

            rig.Check("SIC-6", nak && answered, "60 gets " + (nak ? "a NAK" : "no NAK") + " and AF 00 " + (answered ? "an answer" : "no answer"));
        }

        [TestMethod]
        public void OnlyAWriteIsSlow()
        {
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);
            label.Configure(4 * FirstUserPage, MirrorsCode, NoAuth0);
            string found = label.Read(SpareLabel.ScratchPage).Substring(0, 8);

            // The reader's own timer judges, since the host's calls take as long as the label does.
            bool readIsQuick = label.Send("3004", 4_000) == RfStatus.Ok;
            label.Retap();
            bool writeIsTypical = label.TryWrite(SpareLabel.ScratchPage, found, 9_000) == RfStatus.Ok;
            rig.Board.Clock.Sleep(20);
            label.Restore();

            rig.Check(
                "SIC-7",
                readIsQuick && writeIsTypical,
                "a read of the code takes " + (readIsQuick ? "under" : "over") + " 4 ms and a write " + (writeIsTypical ? "under" : "over") + " 9 ms");
        }

        [TestMethod]
        public void AWriteIsAnsweredWithin20Milliseconds()
        {
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);

            RfStatus status = label.TryWrite(SpareLabel.ScratchPage, label.Read(SpareLabel.ScratchPage).Substring(0, 8), 20_000);

            rig.Check("SIC-15", status == RfStatus.Ok, "a write took " + label.Microseconds + " us with the host's calls");
        }

        [TestMethod]
        public void CodesVerifyAndTheTimeStampJumps()
        {
            const int Taps = 3;
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);
            byte[] factoryKey = Hex.Parse("FFFFFF" + Hex.Format(label.Tag.GetUid()));
            label.Configure(4 * FirstUserPage, MirrorsCode, NoAuth0);
            string seen = string.Empty;
            bool verified = true;
            long first = 0;
            long last = 0;

            for (int tap = 0; tap < Taps; tap++)
            {
                string mirror = Ascii(label.Read(FirstUserPage));
                label.Retap();
                seen += " " + mirror;
                uint stamp = Convert.ToUInt32(mirror.Substring(0, 8), 16);
                verified &= new RollingCode(factoryKey, stamp).Code.ToString("X8") == mirror.Substring(8);
                first = tap == 0 ? stamp : first;
                last = stamp;
            }

            label.Restore();
            rig.Check("SIC-8", verified && last - first >= Taps, (verified ? "these verify:" : "these do not verify:") + seen);
        }

        [TestMethod]
        public void AReadRollsOverAfterTheLastPage()
        {
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);

            string start = label.Read(0);
            string end = label.Read(0x30);

            rig.Check("SIC-10", end.Substring(8) == start.Substring(0, 24), "a read of page 30 gives " + end);
        }

        [TestMethod]
        public void TheSakIsZero()
        {
            Rig rig = Rig.Open();

            Iso14443A tag = new SpareLabel(rig).Tag;

            rig.Check("SIC-11", tag.Sak == 0, "the UID is " + Hex.Format(tag.GetUid()) + " and the SAK " + tag.Sak);
        }

        [TestMethod]
        public void ThePasswordWorksWithoutProtection()
        {
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);
            label.Write(SpareLabel.PasswordPage, SpareLabel.Password);
            label.Retap();

            bool accepted = label.Send("1B" + SpareLabel.Password) == RfStatus.Ok;

            rig.Check("SIC-12", accepted, "PWD_AUTH is " + (accepted ? "accepted" : "refused"));
        }

        [TestMethod]
        public void Auth0ProtectsTheConfiguration()
        {
            Rig rig = Rig.Open();
            SpareLabel label = new(rig);

            label.Configure(0, label.Configuration.Substring(14), auth0: 0x28);
            bool refused = label.TryWrite(SpareLabel.PasswordPage, SpareLabel.Password) == RfStatus.Nak;
            label.Restore();

            rig.Check("SIC-13", refused, "a write of page 2B without the password is " + (refused ? "refused" : "not refused"));
        }

        // A character that is no hex digit becomes 0, so that the check fails with the label restored.
        private static string Ascii(string hex)
        {
            string text = string.Empty;
            foreach (byte code in Hex.Parse(hex))
            {
                text += (char)code is (>= '0' and <= '9') or (>= 'A' and <= 'F') ? (char)code : '0';
            }

            return text;
        }
    }
}
