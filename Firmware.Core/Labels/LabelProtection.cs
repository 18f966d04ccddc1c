namespace Firmware.Core.Labels
{
    /// <summary>What takes the label's password to write.</summary>
    internal enum LabelProtection
    {
        /// <summary>Nothing: anyone can replace the key.</summary>
        None = 0,

        /// <summary>The dynamic locks, configuration, password, key and time stamp.</summary>
        Settings = 1,

        /// <summary>The user memory as well. The datasheet leaves open whether the mirror then works (5.4.1.3 against 7.2).</summary>
        SettingsAndUrl = 2,
    }
}
