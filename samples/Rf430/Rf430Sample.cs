using System;
using System.Device.I2c;
using Firmware.Drivers.Rf430;
using Firmware.Ndef;
using Firmware.Ndef.Layouts;

namespace Samples.Rf430
{
    /// <summary>The driver without the rest of the firmware: a read-only tag that opens a web page.</summary>
    internal sealed class Rf430Sample : IType4Files
    {
        private const int NdefFileId = 0xE104;

        private readonly byte[] _ndefFile;
        private readonly byte[] _container;

        private Rf430Sample(byte[] message)
        {
            _ndefFile = new byte[2 + message.Length];
            _ndefFile[0] = (byte)(message.Length >> 8);
            _ndefFile[1] = (byte)message.Length;
            Array.Copy(message, 0, _ndefFile, 2, message.Length);
            _container = new Type4CapabilityContainer(
                Rf430Cl331H.MaxReadLength,
                Rf430Cl331H.MaxWriteLength,
                new Type4File(Type4FileKind.Ndef, NdefFileId, _ndefFile.Length, Type4File.Granted, Type4File.Denied)).Encode();
        }

        /// <summary>On an ESP32, first route the bus to its pins with <c>Configuration.SetPinFunction</c>.</summary>
        public static void Run()
        {
            Rf430Sample files = new(NdefMessage.Encode(new UriRecord("https://www.nanoframework.net")));
            using I2cDevice device = I2cDevice.Create(new I2cConnectionSettings(1, Rf430Cl331H.DefaultAddress, I2cBusSpeed.StandardMode));
            using Rf430Cl331H chip = new(device, files, intoPin: 27, readyPin: 26, resetPin: 25);
            Rf430Result result = chip.Start();
            while (result == Rf430Result.Ok || result == Rf430Result.Idle)
            {
                if (result == Rf430Result.Idle)
                {
                    chip.WaitForInterrupt(1000);
                }

                result = chip.Service();
            }

            Console.WriteLine("The RF430CL331H failed with Rf430Result " + result);
        }

        public StatusWord Select(int fileId) =>
            fileId == NdefFileId || fileId == Type4CapabilityContainer.FileId ? StatusWord.Success : StatusWord.FileNotFound;

        public StatusWord Read(int fileId, int position, byte[] buffer, int offset, int count) =>
            ReadAhead(fileId, position, buffer, offset, count) == count ? StatusWord.Success : StatusWord.WrongOffset;

        public int ReadAhead(int fileId, int position, byte[] buffer, int offset, int count)
        {
            byte[] file = fileId == NdefFileId ? _ndefFile : _container;
            if (position >= file.Length)
            {
                return 0;
            }

            count = count < file.Length - position ? count : file.Length - position;
            Array.Copy(file, position, buffer, offset, count);
            return count;
        }

        public bool AllowsAutoAck(int fileId) => false;

        public StatusWord Write(int fileId, int position, byte[] buffer, int offset, int count, bool acknowledged) =>
            StatusWord.SecurityStatusNotSatisfied;

        public void FieldRemoved() => Console.WriteLine("The phone has gone.");
    }
}
