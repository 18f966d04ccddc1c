namespace System.IO
{
    public abstract class Stream : MarshalByRefObject
    {
        public abstract long Length { get; }

        public abstract long Position { get; set; }

        public virtual void Close() => throw new NotSupportedException();

        public abstract void SetLength(long value);

        public abstract int Read(byte[] buffer, int offset, int count);

        public abstract void Write(byte[] buffer, int offset, int count);
    }
}
