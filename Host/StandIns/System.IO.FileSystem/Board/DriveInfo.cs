namespace System.IO
{
    public sealed class DriveInfo
    {
        private DriveInfo()
        {
        }

        public string Name => throw new NotSupportedException();

        public static DriveInfo[] GetDrives() => throw new NotSupportedException();

        public static void MountRemovableVolumes() => throw new NotSupportedException();
    }
}
