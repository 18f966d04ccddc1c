using Firmware.Simulation.Rf;

namespace Firmware.Simulation.Labels
{
    /// <summary>The label before a phone or other reader software, whose frames are whole bytes without CRC.</summary>
    internal sealed partial class Sic43NtModel : IRfTag
    {
        private readonly Alarm _replyDue;
        private RfLink? _link;
        private byte[]? _reply;

        /// <summary>Powers the label from <paramref name="link"/>, which takes it off the station's reader.</summary>
        public void FieldOn(RfLink link)
        {
            Field?.Remove(this);
            _link = link;
            PowerDown();
            PowerUp();
        }

        public void FieldOff()
        {
            if (Field == null)
            {
                PowerDown();
            }
        }

        public void Receive(RfTechnology technology, int kbps, byte[] frame)
        {
            if (technology != RfTechnology.TypeA || kbps != 106 || frame.Length == 0 || Field != null || !IsPowered)
            {
                return;
            }

            bool isShort = frame.Length == 1 && (frame[0] == 0x26 || frame[0] == 0x52);
            bool isAnticollision = frame.Length < 7 && (frame[0] == 0x93 || frame[0] == 0x95);
            AirFrame? answer = Answer(isShort ? new AirFrame(frame, 7) : isAnticollision ? new AirFrame(frame) : AirCrc.TypeA.Append(frame));
            if (answer != null)
            {
                _reply = isShort || isAnticollision || answer.BitCount < 8 ? answer.Data : answer.WithoutCrc();
                _replyDue.SetAfter(answer.ProgrammingTime);
            }
        }
    }
}
