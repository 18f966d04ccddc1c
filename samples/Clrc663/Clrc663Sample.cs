using System;
using System.Device.Spi;
using System.Threading;
using Firmware.Drivers.Clrc663;
using Firmware.Drivers.Sic43Nt;

namespace Samples.Clrc663
{
    /// <summary>The drivers without the rest of the firmware: lists the tags on the reader once a second, and changes none.</summary>
    internal static class Clrc663Sample
    {
        /// <summary>On an ESP32, first route the bus to its pins with <c>Configuration.SetPinFunction</c>.</summary>
        public static void Run()
        {
            using SpiDevice device = SpiDevice.Create(new SpiConnectionSettings(1, 5) { ClockFrequency = 4_000_000, Mode = SpiMode.Mode0 });
            using Clrc663Reader reader = new(device, irqPin: 4);
            Sic43NtTag label = new(reader);
            Iso15693Inventory inventory = new(reader);
            reader.Reset();
            while (reader.IsReady)
            {
                reader.LoadProtocol(new Clrc663RegisterSet(Clrc663Protocol.Iso14443A106));
                reader.SetField(true);
                for (int count = 0; count < 8 && label.Selector.Select() == RfStatus.Ok; count++)
                {
                    Console.WriteLine("Type A " + BitConverter.ToString(label.Selector.GetUid()) + DescribeSeal(label));
                    label.Selector.Halt();
                }

                reader.LoadProtocol(new Clrc663RegisterSet(Clrc663Protocol.Iso15693));
                inventory.Run();
                for (int i = 0; i < inventory.Count; i++)
                {
                    Console.WriteLine("ISO 15693 " + BitConverter.ToString(inventory.GetUid(i)));
                }

                reader.SetField(false);
                Thread.Sleep(1000);
            }

            Console.WriteLine("No CLRC663 answers. Its version register read " + reader.Version.ToString("X2"));
        }

        private static string DescribeSeal(Sic43NtTag label)
        {
            RfStatus status = label.ReadTamper();
            if (status == RfStatus.Ok || status == RfStatus.WrongTag)
            {
                return status == RfStatus.WrongTag ? string.Empty : label.IsTampered ? ", SIC43NT, tampered" : ", SIC43NT, intact";
            }

            // A tag that refuses a command drops out, and only a selected tag can be halted.
            label.Selector.Reselect();
            return ", SIC43NT";
        }
    }
}
