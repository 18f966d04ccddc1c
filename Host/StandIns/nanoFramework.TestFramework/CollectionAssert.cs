using System.Collections;

namespace nanoFramework.TestFramework
{
    public sealed class CollectionAssert
    {
        public static void AreEqual(ICollection expected, ICollection actual, string message = "")
        {
            Assert.Same(expected.Count == actual.Count, expected.Count, actual.Count, "The counts differ. " + message);
            IEnumerator other = actual.GetEnumerator();
            int index = 0;
            foreach (object item in expected)
            {
                other.MoveNext();
                if (!Equals(item, other.Current))
                {
                    Assert.Same(false, item, other.Current, "At index " + index + ". " + message);
                }

                index++;
            }
        }
    }
}
