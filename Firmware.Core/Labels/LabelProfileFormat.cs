using System;
using Firmware.Drivers.Sic43Nt;

namespace Firmware.Core.Labels
{
    /// <summary>
    /// A profile as it is stored. Version 1 is a byte each for the version, the switches, the pin, trigger, output, bias,
    /// code mode, protection, AUTHLIM, the two tampered characters and the secret's length; then the secret and the URL in ASCII.
    /// </summary>
    internal static class LabelProfileFormat
    {
        private const byte Version = 1;
        private const int HeaderLength = 12;

        [Flags]
        private enum Switches
        {
            TamperCheckAtPowerUpOnly = 0x01,
            RecordTamper = 0x02,
            HideSettings = 0x04,
            LockUrl = 0x08,
            LockKey = 0x10,
            LockTimeStamp = 0x20,
            LockConfiguration = 0x40,
            Unassigned = 0x80,
        }

        /// <summary>Encodes a profile that <see cref="LabelProfile.Validate"/> accepts.</summary>
        public static byte[] Encode(LabelProfile profile)
        {
            Switches switches = (profile.TamperCheckAtPowerUpOnly ? Switches.TamperCheckAtPowerUpOnly : 0)
                | (profile.RecordTamper ? Switches.RecordTamper : 0)
                | (profile.HideSettings ? Switches.HideSettings : 0)
                | (profile.LockUrl ? Switches.LockUrl : 0)
                | (profile.LockKey ? Switches.LockKey : 0)
                | (profile.LockTimeStamp ? Switches.LockTimeStamp : 0)
                | (profile.LockConfiguration ? Switches.LockConfiguration : 0);
            byte[] header =
            {
                Version, (byte)switches, (byte)profile.Pin, (byte)profile.FieldDetectTrigger, (byte)profile.FieldDetectOutput,
                (byte)profile.TamperBias, (byte)profile.CodeRolls, (byte)profile.Protection, (byte)profile.AuthLimit,
                (byte)profile.TamperedText[0], (byte)profile.TamperedText[1], (byte)profile.Secret.Length,
            };
            byte[] data = new byte[HeaderLength + profile.Secret.Length + profile.Url.Length];
            header.CopyTo(data, 0);
            profile.Secret.CopyTo(data, HeaderLength);
            Ascii.Write(profile.Url, data, HeaderLength + profile.Secret.Length);
            return data;
        }

        /// <summary>Returns null unless the bytes are a valid profile of a known version. Guarding them against damage is up to the file around them.</summary>
        public static LabelProfile? Decode(byte[] data, int offset, int count)
        {
            if (count < HeaderLength || data[offset] != Version)
            {
                return null;
            }

            Switches switches = (Switches)data[offset + 1];
            byte[] secret = new byte[data[offset + HeaderLength - 1]];
            int urlLength = count - HeaderLength - secret.Length;
            if (urlLength <= 0 || (switches & Switches.Unassigned) != 0)
            {
                return null;
            }

            Array.Copy(data, offset + HeaderLength, secret, 0, secret.Length);
            LabelProfile profile = new()
            {
                Url = Ascii.Read(data, offset + count - urlLength, urlLength),
                Secret = secret,
                Pin = (LabelPin)data[offset + 2],
                FieldDetectTrigger = (FieldDetectTrigger)data[offset + 3],
                FieldDetectOutput = (FieldDetectOutput)data[offset + 4],
                TamperBias = (TamperBias)data[offset + 5],
                CodeRolls = (RollingCodeMode)data[offset + 6],
                Protection = (LabelProtection)data[offset + 7],
                AuthLimit = data[offset + 8],
                TamperedText = Ascii.Read(data, offset + 9, 2),
                TamperCheckAtPowerUpOnly = (switches & Switches.TamperCheckAtPowerUpOnly) != 0,
                RecordTamper = (switches & Switches.RecordTamper) != 0,
                HideSettings = (switches & Switches.HideSettings) != 0,
                LockUrl = (switches & Switches.LockUrl) != 0,
                LockKey = (switches & Switches.LockKey) != 0,
                LockTimeStamp = (switches & Switches.LockTimeStamp) != 0,
                LockConfiguration = (switches & Switches.LockConfiguration) != 0,
            };
            return profile.Validate() == null ? profile : null;
        }
    }
}
