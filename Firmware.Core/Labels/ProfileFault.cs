namespace Firmware.Core.Labels
{
    /// <summary>Why a profile is refused.</summary>
    internal sealed class ProfileFault
    {
        public ProfileFault(string property, string reason)
        {
            Property = property;
            Reason = reason;
        }

        /// <summary>Gets the name of the <see cref="LabelProfile"/> property at fault.</summary>
        public string Property { get; }

        /// <summary>Gets the words that follow that name, such as "must have 16 to 64 bytes". They never quote the secret.</summary>
        public string Reason { get; }

        public override string ToString() => Property + " " + Reason;
    }
}
