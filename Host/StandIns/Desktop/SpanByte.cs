namespace System;

/// <summary>The part of CoreLibrary's <c>SpanByte</c> that the adapters use.</summary>
public readonly ref struct SpanByte
{
    public SpanByte(byte[] array, int start, int length)
    {
        _ = array.AsSpan(start, length);
        Array = array;
        Start = start;
        Length = length;
    }

    public int Length { get; }

    internal byte[] Array { get; }

    internal int Start { get; }
}
