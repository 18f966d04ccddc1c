using Firmware.Simulation.Rf;

namespace Firmware.Simulation.Mn63Y
{
    // The antenna: power from the field, exclusive control (8.1), and a reader's access to the FeRAM.
    internal sealed partial class Mn63YModel
    {
        private readonly Mn63YTypeB _typeB;
        private readonly Mn63YFelica _felica;
        private RfLink? _link;

        /// <summary>Gets a value indicating whether the host has stopped RF with WREG.</summary>
        public bool IsRfStopped => (_control & RfStop) != 0;

        // A reader holds the chip from the start of its command to the end of the response.
        private bool IsRfBusy => _link != null && (_link.IsReplying || (_link.IsSending && !IsRfStopped && _tunnel == Tunnel.None));

        public void FieldOn(RfLink link)
        {
            _link = link;
            if (!_hasVddex)
            {
                Reset();
            }

            _typeB.Reset(link);
            Interrupt(_isPresent && !IsLockedUp && _memory.InterruptsOnField, RfDetFlag, RfDetMask);
        }

        public void FieldOff()
        {
            _link = null;
            _typeB.Reset(null);
            DropTunnel();
            if (!_hasVddex)
            {
                Reset();
            }
        }

        public void Receive(RfTechnology technology, int kbps, byte[] frame)
        {
            if (_link == null || !_isPresent || IsLockedUp)
            {
                return;
            }

            long beganAt = Now - RfLink.AirTime(technology, kbps, frame.Length);
            if (IsRfStopped || _tunnel != Tunnel.None || beganAt < _servingUntil || beganAt < _resetEndsAt)
            {
                _world.Trace?.Invoke(Part, IsRfStopped ? "deaf: RF stopped" : "deaf: busy");
                return;
            }

            if (technology == RfTechnology.TypeB && _memory.SpeaksTypeB)
            {
                _typeB.Receive(kbps, frame);
            }
            else if (technology == RfTechnology.Felica && _memory.SpeaksFelica)
            {
                _felica.Receive(_link, kbps, frame);
            }

            NoteRfResponse();
        }

        private void NoteRfResponse() => Interrupt(_link!.IsReplying && _memory.InterruptsOnRfResponse, RfCmdFlag, RfCmdMask);

        private void Serve(Mn63YAccess access)
        {
            _world.Trace?.Invoke(Part, (access.IsWrite ? "RF WRITE " : "RF READ ") + access.Data.Length + " at " + access.AddressOf(0) + ", mode " + access.Mode);
            if (Mn63YAccess.IsTunnel(access.Mode))
            {
                BeginTunnel(access);
            }
            else
            {
                access.End(AccessFeRam(access));
            }
        }

        private Mn63YOutcome AccessFeRam(Mn63YAccess access)
        {
            byte[] data = access.Data;
            for (int i = 0; i < data.Length; i++)
            {
                int address = access.AddressOf(i);
                if (address >= Mn63YMemory.Size)
                {
                    return Mn63YOutcome.OutsideFeRam;
                }

                if ((access.IsWrite && _memory.IsReadOnlyToRf(address)) || (access.Mode == 0 && _memory.NeedsEncryption(address)))
                {
                    return Mn63YOutcome.Denied;
                }
            }

            for (int i = 0; i < data.Length; i++)
            {
                if (access.IsWrite)
                {
                    FeRam[access.AddressOf(i)] = data[i];
                }
                else
                {
                    data[i] = FeRam[access.AddressOf(i)];
                }
            }

            Interrupt(access.IsWrite && _memory.InterruptsOnRfWrite, RfCmdFlag, RfCmdMask);
            return Mn63YOutcome.Done;
        }
    }
}
