using Firmware.Ndef.Bytes;

namespace Firmware.Ndef.Pairing
{
    /// <summary>A radio that a <see cref="HandoverSelectRecord"/> offers. It points by ID at other records of the message.</summary>
    public sealed class HandoverCarrier
    {
        private const int PowerStateMask = 0x03;
        private const string PowerField = "carrier power state";
        private const string ReferenceField = "carrier data reference";
        private const string AuxiliaryField = "auxiliary data reference";

        /// <summary>Describes a carrier.</summary>
        public HandoverCarrier(CarrierPowerState powerState, byte[] reference, params byte[][] auxiliaryReferences)
        {
            PowerState = powerState;
            Reference = reference;
            AuxiliaryReferences = auxiliaryReferences;
        }

        /// <summary>Gets whether the radio is on.</summary>
        public CarrierPowerState PowerState { get; }

        /// <summary>Gets the ID of the record that holds the pairing data.</summary>
        public byte[] Reference { get; }

        /// <summary>Gets the IDs of records with more about the carrier.</summary>
        public byte[][] AuxiliaryReferences { get; }

        internal static HandoverCarrier Read(FieldReader fields)
        {
            CarrierPowerState powerState = (CarrierPowerState)(fields.Number(1, PowerField) & PowerStateMask);
            byte[] reference = fields.Counted(1, ReferenceField).Peek();

            // Each reference takes at least a byte, which bounds the array.
            byte[][] auxiliary = new byte[fields.Number(1, "auxiliary data count", 0, fields.Left - 1)][];
            for (int i = 0; i < auxiliary.Length; i++)
            {
                auxiliary[i] = fields.Counted(1, AuxiliaryField).Peek();
            }

            return new HandoverCarrier(powerState, reference, auxiliary);
        }

        internal byte[] Encode()
        {
            FieldWriter fields = new FieldWriter()
                .Number(1, (int)PowerState, PowerField)
                .Counted(1, Reference, ReferenceField)
                .Number(1, AuxiliaryReferences.Length, AuxiliaryField);
            foreach (byte[] reference in AuxiliaryReferences)
            {
                fields.Counted(1, reference, AuxiliaryField);
            }

            return fields.ToArray();
        }
    }
}
