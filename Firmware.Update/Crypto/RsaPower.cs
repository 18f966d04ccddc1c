using System;

namespace Firmware.Update.Crypto
{
    /// <summary>Raises a signature to the power 65537 modulo the key, in short steps. Nothing here is secret.</summary>
    /// <remarks>
    /// Numbers are 64 words, low word first. With R = 2^2048, a Montgomery product is a·b/R and needs no division.
    /// x starts as R. Doubling it 128 times and squaring it 4 times gives R·R. A product with the signature s gives s·R,
    /// 16 squarings give s^65536·R, and a last product with s gives s^65537.
    /// </remarks>
    internal sealed class RsaPower
    {
        private const int Words = RsaPublicKey.ModulusLength / 4;
        private const int Doublings = 128;
        private const int FirstProductWithSignature = Doublings + 4;
        private const int LastProduct = FirstProductWithSignature + 17;

        // Counted on nanoCLR in a Release build.
        private const int InstructionsPerRow = 3_100;
        private const int InstructionsPerDoubling = 1_500;
        private const int InstructionsPerSubtraction = 2_100;

        private readonly uint[] _modulus;
        private readonly uint[] _signature;
        private readonly uint[] _x = new uint[Words];
        private readonly uint[] _sum = new uint[Words + 1];
        private readonly uint _minusInverse;
        private int _operation = -1;
        private int _row;

        public RsaPower(RsaPublicKey key, byte[] signature)
        {
            _modulus = ToWords(key.Der, RsaPublicKey.ModulusOffset);
            _signature = ToWords(signature, 0);

            // An odd number is its own inverse in the low 3 bits, and each Newton step doubles the bits that are right.
            uint inverse = _modulus[0];
            for (int i = 0; i < 4; i++)
            {
                inverse *= 2 - (_modulus[0] * inverse);
            }

            _minusInverse = 0 - inverse;

            // R, which the first step reduces. The modulus is above R/2, so one subtraction does it.
            _sum[Words] = 1;
            _row = Words;
        }

        /// <summary>Gets a value indicating whether the signature is below the modulus, as RFC 8017 5.2.2 demands.</summary>
        public bool IsInRange => IsBelowModulus(_signature);

        public bool IsDone => _operation > LastProduct;

        public int Percent => _operation < Doublings ? 0 : (_operation - Doublings) * 100 / (LastProduct + 1 - Doublings);

        /// <summary>Returns the IL instructions that it took.</summary>
        public int Step()
        {
            if (_row == Words)
            {
                int instructions = Reduce();
                _row = 0;
                _operation++;
                return instructions;
            }

            if (_operation < Doublings)
            {
                Double();
                _row = Words;
                return InstructionsPerDoubling;
            }

            AddRow(_x[_row++], _operation is FirstProductWithSignature or LastProduct ? _signature : _x);
            return InstructionsPerRow;
        }

        /// <summary>Returns the power, high byte first.</summary>
        public byte[] Result()
        {
            byte[] bytes = new byte[RsaPublicKey.ModulusLength];
            for (int i = 0; i < Words; i++)
            {
                BigEndianWord.Write(bytes, 4 * (Words - 1 - i), _x[i]);
            }

            return bytes;
        }

        private static uint[] ToWords(byte[] data, int offset)
        {
            uint[] words = new uint[Words];
            for (int i = Words - 1; i >= 0; i--, offset += 4)
            {
                words[i] = ((uint)data[offset] << 24) | ((uint)data[offset + 1] << 16) | ((uint)data[offset + 2] << 8) | data[offset + 3];
            }

            return words;
        }

        private void Double()
        {
            uint[] x = _x;
            uint[] sum = _sum;
            uint carry = 0;
            for (int i = 0; i < Words; i++)
            {
                sum[i] = (x[i] << 1) | carry;
                carry = x[i] >> 31;
            }

            sum[Words] = carry;
        }

        // sum = (sum + word·factor + m·modulus) / 2^32, where m makes the division exact.
        private void AddRow(ulong word, uint[] factor)
        {
            uint[] sum = _sum;
            uint[] modulus = _modulus;
            ulong product = sum[0] + (word * factor[0]);
            ulong m = (uint)product * _minusInverse;
            ulong reduced = (uint)product + (m * modulus[0]);
            for (int i = 1; i < Words; i++)
            {
                product = (product >> 32) + sum[i] + (word * factor[i]);
                reduced = (reduced >> 32) + (uint)product + (m * modulus[i]);
                sum[i - 1] = (uint)reduced;
            }

            ulong top = (product >> 32) + (reduced >> 32) + sum[Words];
            sum[Words - 1] = (uint)top;
            sum[Words] = (uint)(top >> 32);
        }

        // Moves the sum, which is below twice the modulus, to x.
        private int Reduce()
        {
            uint[] sum = _sum;
            bool subtracts = sum[Words] != 0 || !IsBelowModulus(sum);
            ulong borrow = 0;
            for (int i = 0; subtracts && i < Words; i++)
            {
                ulong difference = (ulong)sum[i] - _modulus[i] - borrow;
                sum[i] = (uint)difference;
                borrow = difference >> 63;
            }

            Array.Copy(sum, _x, Words);
            Array.Clear(sum, 0, sum.Length);
            return subtracts ? InstructionsPerSubtraction : 0;
        }

        private bool IsBelowModulus(uint[] number)
        {
            int i = Words - 1;
            while (i > 0 && number[i] == _modulus[i])
            {
                i--;
            }

            return number[i] < _modulus[i];
        }
    }
}
