using System;
using Firmware.Drivers.Ports;
using Firmware.Ndef.Bytes;
using Firmware.Simulation;
using Firmware.Simulation.Storage;
using Firmware.Update;
using Firmware.Update.Crypto;
using Firmware.Update.Images;
using nanoFramework.TestFramework;

namespace Firmware.Tests.Update
{
    [TestClass]
    public class ImageCheckTests
    {
        // good-plain.bin and public.pem of Host/Tests/Vectors/images, signed by imgtool.
        private const string Image =
            "PbjzlgAAAAAgAAAA6AMAAAAAAAABAgMABAAAAAAAAABM2ADH0nfRbQWweauer6fCmDZhGUGMw2SJRlxaaNQcEFXNyHfAMG8qgwjhiEYNkPptdnL6Zmb+b9pYXCFXLMk4" +
            "uZzWq03xnj2LIz5dGpvhrTpWJH0dqAX7r5v4M5bUVK4B+ouqgonRXdIfSDqjBFbMq69DddVv3C54yGwK7b20rVwOa/nkYMu/cjvLfBwUiiRmUyx2JQ6f/Q1Z0rYJM9K1" +
            "7ChtajAnCLHnu1TjhGV1My+P9gU9VNbDpapg1WpIKolsRe93fVN1twkkvc+fAF/Fs0gS8ppZ2TcSrqv7yu1li6pEGi2dbwLmmRrbss6XVrTL990bGFeOQEULBymxKzRJ" +
            "/7DFFwQDRABaX2ZQh4tt0BnhOwQV2tOitvai2kZ1uEHrBoBKDAfChNAyscdXxg/Frg1QjF6jfB6qp78xnrpH6D0Fw0qA1pBhIajHUe4fYPyw5Jmo/V9kOnT2RDuM4XNb" +
            "ifySntXHXHw06TTlbKKS/4A9k964uaQebu42S6eWRWAP6Ux1HIbJXdyiJ3xH/52YjIbHR4A8n3izhTZU0F3x8qtP9/sOnzz0Z8UOA/8X/g0CJZUklLokc4j656ZvLV+2" +
            "xMAyE8xmXDpyq8VK5W0+0S0UH8ttAnAGWSpe6TMgANz6/tFeE8paIOtfjTSicPr7igJN4f5D4iLg3++h9s68v4dQ5oAfcunbximyVE5SCefkN+9YP59PVk1820qGnifC" +
            "Bhbxw58d4rGCQnt6t9Gwr2DzlzMXttHmKrwe33wqJ2a9YVPB6/DfEpVPGN5J9Kg54sOs7vthLtO26+A9iOMtTYWid+RlKcNMp7wVxLTd6e0FpShqCXkazQDd3FJeYJ0B" +
            "OLOxjyloQuHbBkGX/kfUtBSiYypvlF8ZKWl3fJF6cWjjFfPyu/P/nTRf23eydiRgJoaJZXie7oTF6Dbr+OBABkylWPy2nlhMRXRv8Ak0WOU50TEMhk84C5+YQdx99KEz" +
            "ur13MxTCeBpKw/ZX/4oyM9qp7eGxSwgkA7YxGXPXDBM8eh0i+4eCjMdNh0Q65K79xoeVNT8Un46W4TVXaaQxGhgYAroruto1/MG8ob/iUQ3u2aUo6vWvJ1iSJsSxKCG/" +
            "BMmD7JXLtF1/6lCXtOKQ2+khJSseltsVJ5YafUvWjEf+w+S3trKMOa4UWDcC1HhFqXO1nA1GIQTPos6eshQVBSYOzjxcXmrA01/cJI7IXcN4z6/FnXNgnKC704d9IauF" +
            "qCVOcFP3hDujo1d6qq/wKmYgu8gfkKxDwK081sVxuYRptQBo3ks1tBcGMcaBVaTuP/PMADYTOqdrtGXgXSBG2bojHAhTiiL+B2lQARAAIABjPy8B1GwOV5XiJ36M3ATz" +
            "HazHtyMUk8ND8V9FpdG9xgEAIAC1boQKCE8iXk0jRJlNBm7FcBnYPOJLkcj8X/34TdJNBCAAAAEWJ11NESVtwhxocM9M6J7iBPpsaTaqF+yeCS8vLwSECtq2hELElJRO" +
            "c99qdq0fC53vLWkzEcIGEoYlWUCjMfiqGZVkjZNhB+yTa1EQ5u93XwmRyUTJWoTV514qg7dukNY9yt9RoloE0XOo0jW2FCUMltUDT75XZyhNrwYI4uH1YBZO1lpuiLUg" +
            "kuWjJL2poqfVBOCtR2Nhk6qJ3+MZFtkzpNGRjS7XFCh62jnaArfjJLn90kdJc2OZjMDyRLTHRV49BNquSng636KOha51FAdV08pZlqkuZbOEjL0XNShK9hLGeO3aA07L" +
            "q4CLoXxOthKQcJ5lstszrmtr3B3H5DpC";

        private const string Key =
            "-----BEGIN PUBLIC KEY-----\n" +
            "MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAmR9EL8kYA7/L23oK9BSo\n" +
            "HXgbJEg57nYkZjwPzA7kH/phdlobxyKlLG+4NfYq7YczTw9kbMifQpcQ3JaMRP7N\n" +
            "Lr+wrM1NWCNnahrmtNeI5mJk6fgsrPw/XKhLrnpCAAYHI1MkXGM/KFZOEe3RTPLL\n" +
            "WLfJlRf4J/eMRO/qi2P7WLrhRsEa4KTK3t8KoUwbnOltOtRleUQetYvuMezdxuba\n" +
            "2AToZtFfmTbBq3r0m6l1pOj/09WMBoGAHSMDNB9ywHlcyPxoxqxAf26klDWU3xg9\n" +
            "3umEP2VJkGlfrA5B/hnF+huf5Wwd9TXVaNaJGmAZXInzTjsnyCiycxofUkykuW5v\n" +
            "FQIDAQAB\n" +
            "-----END PUBLIC KEY-----\n";

        [TestMethod]
        public void Sha256GivesThePublishedHashOfTwoBlocks()
        {
            byte[] message = Utf8.Encode("abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq");
            byte[] hash = new byte[Sha256.HashLength];
            Sha256 sha = new();
            sha.Append(message, 0, message.Length);
            sha.Finish(hash, 0);
            Assert.AreEqual("248D6A61D20638B8E5C026930C3E6039A33CE45964FF2167F6ECEDD419DB06C1", Hex.Format(hash));
        }

        [DataRow(0, 0x00, (int)UpdateFault.None)]
        [DataRow(15, 0x80, (int)UpdateFault.Truncated)]
        [DataRow(500, 0x01, (int)UpdateFault.WrongHash)]
        [DataRow(1367, 0x01, (int)UpdateFault.WrongSignature)]
        public void ChecksAnImageFromImgtool(int offset, int flipped, int fault)
        {
            byte[] image = Convert.FromBase64String(Image);
            image[offset] ^= (byte)flipped;
            SimulatedFlash flash = new(new World(HostCosts.Ideal));
            flash.Put("i", image);
            IStorageFile file = flash.GetFile("i");
            file.Open(OpenMode.Read);

            ImageCheck check = new(file, RsaPublicKey.FromPem(Utf8.Encode(Key))!, null, 0);
            while (!check.IsDone)
            {
                check.Step();
            }

            Assert.AreEqual(fault, (int)check.Fault);
            Assert.AreEqual("1.2.3+4", check.Layout.Version!.ToString());
        }
    }
}
