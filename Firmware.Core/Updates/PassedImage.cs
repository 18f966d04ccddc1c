using System.Collections;
using Firmware.Update.Images;

namespace Firmware.Core.Updates
{
    /// <summary>What is kept of a check that an image has passed. The check's own 4.6 KB are then free for the module.</summary>
    internal sealed class PassedImage
    {
        public PassedImage(ImageCheck check)
        {
            Version = check.Layout.Version!;
            SecurityCounter = check.Layout.SecurityCounter;
            Assemblies = check.Assemblies;
        }

        public ImageVersion Version { get; }

        public uint SecurityCounter { get; }

        /// <summary>Gets an <see cref="Extent"/> for each assembly, in load order.</summary>
        public ArrayList Assemblies { get; }
    }
}
