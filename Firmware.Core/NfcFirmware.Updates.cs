using Firmware.Core.Updates;
using Firmware.Drivers.Ports;
using Firmware.Update;
using Firmware.Update.Crypto;
using Firmware.Update.Slots;
using Firmware.Update.Transfer;

namespace Firmware.Core
{
    public sealed partial class NfcFirmware
    {
        private void AddUpdates()
        {
            RsaPublicKey? key = Storage == null ? null : ReadUpdateKey(Storage);
            UpdateFault refusal = Storage == null ? UpdateFault.NoStorage : key == null ? UpdateFault.NoKey : UpdateFault.None;
            StatusMessage status = new(Settings.LargestImage);
            UpdateChannel channel = new(Board.Clock, status, refusal);
            if (key == null)
            {
                Status.Log.Write("update: off, " + UpdateFaultText.Of(refusal));
            }
            else
            {
                Loop.Add(new UpdateJob(this, key, channel, status));
            }

            // Without a key the channel stays, so that a request is declined and never mistaken for content.
            ContentJob.Channel = channel;
            ContentJob.Application.ChannelNeedsWriteAccess = key != null;
        }

        private RsaPublicKey? ReadUpdateKey(IStorage storage)
        {
            IStorageFile file = storage.GetFile(UpdateFiles.Key);
            if (!file.Open(OpenMode.Read))
            {
                return null;
            }

            byte[] pem = new byte[file.Length <= RsaPublicKey.LongestPem ? file.Length : 0];
            RsaPublicKey? key = file.Read(0, pem, 0, pem.Length) ? RsaPublicKey.FromPem(pem) : null;
            file.Close();
            if (key == null)
            {
                Status.ReportFault(UpdateFiles.Key + " is not an RSA-2048 public key");
            }

            return key;
        }
    }
}
