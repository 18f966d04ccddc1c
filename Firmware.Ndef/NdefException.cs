using System;

namespace Firmware.Ndef
{
    /// <summary>Data is malformed, or a value cannot be encoded.</summary>
    public sealed class NdefException : Exception
    {
        internal NdefException(string field, int offset, string problem)
            : base(field + " at byte " + offset.ToString() + ": " + problem)
        {
            Field = field;
            Offset = offset;
            Problem = problem;
        }

        /// <summary>Gets the name of the field at fault, such as <c>payload length</c>.</summary>
        public string Field { get; }

        /// <summary>Gets the offset of the fault in the message or layout. While a record is being made, it counts from its payload.</summary>
        public int Offset { get; }

        internal string Problem { get; }

        internal NdefException At(int offset) => new(Field, offset, Problem);
    }
}
