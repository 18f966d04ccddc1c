using System.Collections;
using Firmware.Ndef.Bytes;

namespace Firmware.Ndef.Pairing
{
    /// <summary>Opens a message that offers other radios. The records that its carriers point at follow it.</summary>
    public sealed class HandoverSelectRecord : NdefRecord
    {
        internal const string TypeName = "Hs";

        private const string CarrierType = "ac";
        private const string ErrorType = "err";

        /// <summary>Makes a record that offers carriers, the preferred one first.</summary>
        /// <exception cref="NdefException">A reference is longer than 255 bytes.</exception>
        public HandoverSelectRecord(HandoverCarrier[] carriers, byte version = 0x13)
            : this(new NdefRecord(NdefTnf.WellKnown, TypeName, Encode(carriers, version)), 0)
        {
        }

        internal HandoverSelectRecord(NdefRecord plain, int depth)
            : base(plain)
        {
            Version = (byte)new FieldReader(Payload).Number(1, "handover version");
            ArrayList carriers = new();
            InnerMessage inner = new(Payload, 1, depth);
            while (inner.Next() is NdefRecord record)
            {
                if (inner.Is(CarrierType))
                {
                    carriers.Add(HandoverCarrier.Read(inner.FieldsOf(record)));
                }
                else if (inner.Is(ErrorType))
                {
                    ErrorReason = inner.FieldsOf(record).Number(1, "handover error reason");
                }
            }

            Carriers = (HandoverCarrier[])carriers.ToArray(typeof(HandoverCarrier));
        }

        /// <summary>Gets the Connection Handover version: 0x13 is 1.3.</summary>
        public byte Version { get; }

        /// <summary>Gets the carriers, the preferred one first.</summary>
        public HandoverCarrier[] Carriers { get; }

        /// <summary>Gets the code for why the device could not answer a handover request, or -1.</summary>
        public int ErrorReason { get; } = -1;

        private static byte[] Encode(HandoverCarrier[] carriers, byte version)
        {
            NdefRecord[] records = new NdefRecord[carriers.Length];
            for (int i = 0; i < records.Length; i++)
            {
                records[i] = new NdefRecord(NdefTnf.WellKnown, CarrierType, carriers[i].Encode());
            }

            return new FieldWriter().Byte(version).Bytes(records.Length == 0 ? new byte[0] : NdefMessage.Encode(records)).ToArray();
        }
    }
}
