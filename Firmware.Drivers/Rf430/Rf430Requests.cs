namespace Firmware.Drivers.Rf430
{
    /// <summary>The host's side of the Type 4 procedures (section 5.9).</summary>
    internal sealed class Rf430Requests
    {
        private const int NoFile = -1;

        private readonly Rf430Link _link;
        private readonly IType4Files _files;
        private readonly int _cacheLength;
        private int _file = NoFile;

        public Rf430Requests(Rf430Link link, IType4Files files, int cacheLength)
        {
            _link = link;
            _files = files;
            _cacheLength = cacheLength;
        }

        /// <summary>Gets the General Control register as last written.</summary>
        public Rf430Control Control { get; private set; }

        public void WriteControl(Rf430Control control)
        {
            _link.Write(Rf430Register.GeneralControl, (int)control);
            _link.UsesBip8 = (control & Rf430Control.Bip8) != 0;
            Control = control;
            _file = (control & Rf430Control.EnableRf) == 0 ? NoFile : _file;
        }

        /// <summary>Serves what the interrupt flags show, and says whether they showed anything.</summary>
        public bool Serve()
        {
            Rf430Interrupts flags = (Rf430Interrupts)_link.Read(Rf430Register.InterruptFlags);
            if ((flags & Rf430Interrupts.GenericError) != 0)
            {
                _link.Fail(Rf430Result.ChipError);
                return true;
            }

            // A request goes before a removal: it is the last acknowledged write of the old field, or the first Select of the next.
            Rf430StatusBits command = 0;
            if ((flags & Rf430Interrupts.GeneralType4Request) != 0)
            {
                // The registers now describe the request, so a prefetch that is still flagged is dropped with it.
                command = ServeRequest(flags & (Rf430Interrupts.GeneralType4Request | Rf430Interrupts.ReadPrefetch));
            }
            else if ((flags & Rf430Interrupts.ReadPrefetch) != 0)
            {
                Prefetch();
            }

            // Another acknowledged block may wait in the temporary buffer (section 5.9.5.1), so after a write the removal stays flagged.
            if ((flags & Rf430Interrupts.RfFieldRemoved) != 0 && command != Rf430StatusBits.UpdateBinary)
            {
                _link.Write(Rf430Register.InterruptFlags, (int)Rf430Interrupts.RfFieldRemoved);
                _file = command == Rf430StatusBits.FileSelect ? _file : NoFile;
                _files.FieldRemoved();
            }

            return (flags & (Rf430Interrupts.GeneralType4Request | Rf430Interrupts.ReadPrefetch | Rf430Interrupts.RfFieldRemoved)) != 0;
        }

        /// <summary>Returns which command it was.</summary>
        private Rf430StatusBits ServeRequest(Rf430Interrupts flags)
        {
            Rf430StatusBits command = (Rf430StatusBits)_link.Read(Rf430Register.Status) & Rf430StatusBits.UpdateBinary;
            switch (command)
            {
                case Rf430StatusBits.FileSelect:
                    StatusWord found = Select();
                    ApplyAutoAck();
                    Answer(flags, found == StatusWord.FileNotFound ? StatusWord.Success : found, _file != NoFile);
                    break;
                case Rf430StatusBits.ReadBinary:
                    StatusWord read = ReadBinary();
                    ApplyAutoAck();
                    Answer(flags, read, false);
                    break;
                case Rf430StatusBits.UpdateBinary:
                    Answer(flags, UpdateBinary(), false);
                    break;
                default:
                    // The field went between the two reads and took the request with it.
                    _link.Write(Rf430Register.InterruptFlags, (int)flags);
                    break;
            }

            return command;
        }

        private StatusWord Select()
        {
            // The identifier's first byte is the register's low byte (section 5.11.7).
            int swapped = _link.Read(Rf430Register.NdefFileIdentifier);
            int file = ((swapped & 0xFF) << 8) | (swapped >> 8);
            StatusWord status = _link.IsOk ? _files.Select(file) : StatusWord.FileNotFound;
            _file = status == StatusWord.Success ? file : NoFile;
            return status;
        }

        // After a partial cache hit, the registers describe only the missing part (section 5.9.3.1).
        private StatusWord ReadBinary()
        {
            int start = _link.Read(Rf430Register.BufferStart);
            int position = _link.Read(Rf430Register.NdefFileOffset);
            int count = _link.Read(Rf430Register.NdefBlockLength);
            StatusWord status = Check(start, count);
            if (status == StatusWord.Success)
            {
                status = _files.Read(_file, position, _link.Block, Rf430Link.BlockOffset, count);
            }

            if (status == StatusWord.Success)
            {
                _link.WriteBlock(start, count);
                _link.Write(Rf430Register.NdefBlockLength, count + Append(start + count, position + count, _cacheLength));
            }

            return status;
        }

        private StatusWord UpdateBinary()
        {
            int position = _link.Read(Rf430Register.NdefFileOffset);
            int count = _link.Read(Rf430Register.NdefBlockLength);
            bool acknowledged = (Control & Rf430Control.AutomaticAckOnWrite) != 0;
            StatusWord status = Check(0, count);
            if (status == StatusWord.Success)
            {
                _link.ReadBlock(0, count);
                status = _link.IsOk ? _files.Write(_file, position, _link.Block, Rf430Link.BlockOffset, count, acknowledged) : status;
            }

            return acknowledged ? StatusWord.Success : status;
        }

        // One block for each block sent: more would keep the next command waiting, and then leave the bus idle at a full buffer.
        private void Prefetch()
        {
            int start = _link.Read(Rf430Register.BufferStart);
            int position = _link.Read(Rf430Register.NdefFileOffset);
            _link.Write(Rf430Register.NdefBlockLength, Append(start, position, Rf430Cl331H.MaxReadLength));
            Respond(Rf430Interrupts.ReadPrefetch, Rf430HostResponse.ExtraDataSentIn);
        }

        /// <summary>Adds up to <paramref name="limit"/> bytes of the file to the chip's buffer, and returns how many.</summary>
        private int Append(int start, int position, int limit)
        {
            int end = start + limit < Rf430Link.BufferSize ? start + limit : Rf430Link.BufferSize;
            int added = 0;
            while (start + added < end && _file != NoFile && _link.IsOk)
            {
                int wanted = end - start - added < Rf430Cl331H.MaxReadLength ? end - start - added : Rf430Cl331H.MaxReadLength;
                int supplied = _files.ReadAhead(_file, position + added, _link.Block, Rf430Link.BlockOffset, wanted);
                _link.WriteBlock(start + added, supplied);
                added += supplied;
                if (supplied < wanted)
                {
                    break;
                }
            }

            return added;
        }

        // A failed register read gives a count of 0, so the files never see a request made of garbage.
        private StatusWord Check(int start, int count) =>
            count == 0 || count > Rf430Link.BlockCapacity || start + count > Rf430Link.BufferSize ? StatusWord.WrongLength
            : _file == NoFile ? StatusWord.NoFileSelected
            : StatusWord.Success;

        private void ApplyAutoAck()
        {
            Rf430Control control = _file != NoFile && _files.AllowsAutoAck(_file)
                ? Control | Rf430Control.AutomaticAckOnWrite
                : Control & ~Rf430Control.AutomaticAckOnWrite;
            if (control != Control)
            {
                WriteControl(control);
            }
        }

        private void Answer(Rf430Interrupts flags, StatusWord status, bool fileExists)
        {
            Rf430HostResponse response = Rf430HostResponse.InterruptServiced | (fileExists ? Rf430HostResponse.FileExists : 0);
            if (status != StatusWord.Success)
            {
                _link.Write(Rf430Register.CustomStatusWord, (int)status);
                response |= Rf430HostResponse.UseCustomStatusWord;
            }

            Respond(flags, response);
        }

        // The flag is cleared immediately before the response (section 5.11.8).
        private void Respond(Rf430Interrupts flags, Rf430HostResponse response)
        {
            _link.Write(Rf430Register.InterruptFlags, (int)flags);

            // If a write that was reported failed did arrive, repeating it could release the next request unserved,
            // and the reader would get whatever is in the buffer. Nothing tells the two cases apart in time, so this is a fault.
            if (!_link.TryWrite(Rf430Register.HostResponse, (int)response))
            {
                _link.Fail(Rf430Result.BusFault);
            }
        }
    }
}
