namespace System.IO
{
    public static class File
    {
        public static bool Exists(string path) => throw new NotSupportedException();

        public static void Delete(string path) => throw new NotSupportedException();
    }
}
