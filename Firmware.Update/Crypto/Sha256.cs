using System;

namespace Firmware.Update.Crypto
{
    /// <summary>SHA-256 (FIPS 180-4), which the runtime lacks. One instance hashes any number of messages and allocates nothing.</summary>
    internal sealed class Sha256
    {
        public const int HashLength = 32;
        public const int BlockLength = 64;

        /// <summary>What one block costs in IL instructions, counted on nanoCLR in a Release build.</summary>
        public const int InstructionsPerBlock = 10_800;

        private const int LengthField = BlockLength - 8;

        private static readonly uint[] InitialState =
        {
            0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19,
        };

        private static readonly uint[] RoundConstants =
        {
            0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
            0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
            0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
            0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
            0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
            0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
            0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
            0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2,
        };

        private readonly uint[] _state = new uint[8];
        private readonly uint[] _schedule = new uint[64];
        private readonly byte[] _pending = new byte[BlockLength];
        private int _length;

        public Sha256() => Reset();

        /// <summary>Returns the IL instructions that hashing a whole message of <paramref name="length"/> bytes takes.</summary>
        public static int InstructionsFor(int length) => (((length + 8) / BlockLength) + 1) * InstructionsPerBlock;

        /// <summary>Drops what was appended.</summary>
        public void Reset()
        {
            Array.Copy(InitialState, _state, _state.Length);
            _length = 0;
        }

        /// <summary>Adds bytes to the message, which stays under 2 GB.</summary>
        public void Append(byte[] data, int offset, int count)
        {
            while (count > 0)
            {
                int held = _length % BlockLength;
                int taken = count < BlockLength - held ? count : BlockLength - held;
                Array.Copy(data, offset, _pending, held, taken);
                if (held + taken == BlockLength)
                {
                    Compress();
                }

                _length += taken;
                offset += taken;
                count -= taken;
            }
        }

        /// <summary>Writes the <see cref="HashLength"/> bytes of the hash, and starts a new message.</summary>
        public void Finish(byte[] hash, int offset)
        {
            int held = _length % BlockLength;
            Array.Clear(_pending, held, BlockLength - held);
            _pending[held] = 0x80;
            if (held >= LengthField)
            {
                Compress();
                Array.Clear(_pending, 0, BlockLength);
            }

            WriteWord(_pending, LengthField, (uint)(_length >> 29));
            WriteWord(_pending, LengthField + 4, (uint)_length << 3);
            Compress();
            for (int i = 0; i < _state.Length; i++)
            {
                WriteWord(hash, offset + (4 * i), _state[i]);
            }

            Reset();
        }

        private static void WriteWord(byte[] data, int offset, uint word)
        {
            data[offset] = (byte)(word >> 24);
            data[offset + 1] = (byte)(word >> 16);
            data[offset + 2] = (byte)(word >> 8);
            data[offset + 3] = (byte)word;
        }

        // Rotations are written out, because a call costs the interpreter more than the rotation does.
        private void Compress()
        {
            byte[] block = _pending;
            uint[] w = _schedule;
            for (int t = 0, i = 0; t < 16; t++, i += 4)
            {
                w[t] = ((uint)block[i] << 24) | ((uint)block[i + 1] << 16) | ((uint)block[i + 2] << 8) | block[i + 3];
            }

            for (int t = 16; t < 64; t++)
            {
                uint x = w[t - 15];
                uint y = w[t - 2];
                w[t] = w[t - 16] + w[t - 7]
                    + (((x >> 7) | (x << 25)) ^ ((x >> 18) | (x << 14)) ^ (x >> 3))
                    + (((y >> 17) | (y << 15)) ^ ((y >> 19) | (y << 13)) ^ (y >> 10));
            }

            uint[] k = RoundConstants;
            uint[] state = _state;
            uint a = state[0], b = state[1], c = state[2], d = state[3], e = state[4], f = state[5], g = state[6], h = state[7];
            for (int t = 0; t < 64; t++)
            {
                uint sum = h + k[t] + w[t] + (g ^ (e & (f ^ g)))
                    + (((e >> 6) | (e << 26)) ^ ((e >> 11) | (e << 21)) ^ ((e >> 25) | (e << 7)));
                h = g;
                g = f;
                f = e;
                e = d + sum;
                d = c;
                c = b;
                b = a;
                a = sum + ((b & c) | (d & (b | c)))
                    + (((b >> 2) | (b << 30)) ^ ((b >> 13) | (b << 19)) ^ ((b >> 22) | (b << 10)));
            }

            state[0] += a;
            state[1] += b;
            state[2] += c;
            state[3] += d;
            state[4] += e;
            state[5] += f;
            state[6] += g;
            state[7] += h;
        }
    }
}
