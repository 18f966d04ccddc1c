namespace Firmware.Update.Images
{
    /// <summary>Where an assembly lies in its image.</summary>
    internal sealed class Extent
    {
        public Extent(int offset, int length)
        {
            Offset = offset;
            Length = length;
        }

        public int Offset { get; }

        public int Length { get; }
    }
}
