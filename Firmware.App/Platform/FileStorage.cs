using System;
using System.IO;
using Firmware.Drivers.Ports;

namespace Firmware.App.Platform
{
    /// <summary>The root of a drive as a storage port.</summary>
    internal sealed class FileStorage : IStorage
    {
        private const int MountPollMilliseconds = 50;

        // The STM32 port mounts a card 500 ms after it is asked to, and a card may take a second to start.
        private const int LongestMountMilliseconds = 2_000;

        private readonly string _root;
        private readonly bool _isFat;

        private FileStorage(string drive, bool isFat)
        {
            _root = drive + "\\";
            _isFat = isFat;
        }

        /// <summary>Returns the littlefs partition of an ESP32, or null if its runtime has none.</summary>
        public static FileStorage? FindInternal() => IsMounted("I:") ? new FileStorage("I:", isFat: false) : null;

        /// <summary>Returns the SD card of an STM32, or null if none is mounted within two seconds.</summary>
        public static FileStorage? FindCard(IClock clock)
        {
            for (int waited = 0; !IsMounted("D:"); waited += MountPollMilliseconds)
            {
                if (waited >= LongestMountMilliseconds)
                {
                    return null;
                }

                // After a deployment only the CLR restarts: it forgets its volumes, and no card event brings them back.
                if (waited == 0)
                {
                    DriveInfo.MountRemovableVolumes();
                }

                clock.Sleep(MountPollMilliseconds);
            }

            return new FileStorage("D:", isFat: true);
        }

        public IStorageFile GetFile(string name) => new FileAdapter(_root + name, _isFat);

        private static bool IsMounted(string drive)
        {
            try
            {
                foreach (DriveInfo mounted in DriveInfo.GetDrives())
                {
                    if (mounted.Name[0] == drive[0])
                    {
                        return true;
                    }
                }

                return false;
            }
            catch (Exception)
            {
                // A volume that cannot even be listed is no place for the content.
                return false;
            }
        }
    }
}
