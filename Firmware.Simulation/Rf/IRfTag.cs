namespace Firmware.Simulation.Rf
{
    /// <summary>The antenna side of a chip model. Frames carry no CRC; a FeliCa frame starts with its length byte.</summary>
    internal interface IRfTag
    {
        /// <summary>The tag is powered by <paramref name="link"/> from now on, and answers through it.</summary>
        void FieldOn(RfLink link);

        void FieldOff();

        /// <summary>Called when a reader's frame has ended. The array is the tag's to keep.</summary>
        void Receive(RfTechnology technology, int kbps, byte[] frame);
    }
}
