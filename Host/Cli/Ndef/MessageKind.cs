using System.CommandLine;
using Firmware.Ndef;

namespace Host.Cli.Ndef;

/// <summary>A subcommand of <c>ndef encode</c>, and how its arguments become a record.</summary>
internal sealed record MessageKind(Command Command, Func<ParseResult, NdefRecord> Make);
