using System;
using System.Reflection;

namespace nanoFramework.TestFramework
{
    /// <summary>Runs the tests in NFUnitTest on nanoCLR, in the order and with the output of the package's launcher.</summary>
    internal static class UnitTestLauncher
    {
        private static void Main()
        {
            foreach (Type type in Assembly.Load("NFUnitTest").GetTypes())
            {
                if (type.IsClass && Has(type.GetCustomAttributes(true), typeof(TestClassAttribute)))
                {
                    RunClass(type.GetMethods());
                }
            }
        }

        private static void RunClass(MethodInfo[] methods)
        {
            if (RunMarked(methods, typeof(SetupAttribute)))
            {
                RunMarked(methods, typeof(TestMethodAttribute));
                RunMarked(methods, typeof(DataRowAttribute));
                RunMarked(methods, typeof(CleanupAttribute));
            }
        }

        /// <returns>False if a set-up method skipped, which skips its class.</returns>
        private static bool RunMarked(MethodInfo[] methods, Type mark)
        {
            foreach (MethodInfo method in methods)
            {
                object[] attributes = method.GetCustomAttributes(true);
                bool hasRows = Has(attributes, typeof(DataRowAttribute));
                int index = 0;
                foreach (object attribute in attributes)
                {
                    if (hasRows && attribute is TestMethodAttribute)
                    {
                        continue;
                    }

                    if (attribute.GetType() == mark && Skips(method, index, attribute as DataRowAttribute) && attribute is SetupAttribute)
                    {
                        return false;
                    }

                    index++;
                }
            }

            return true;
        }

        /// <summary>Runs one case, with no instance, and prints its result.</summary>
        private static bool Skips(MethodInfo method, int index, DataRowAttribute? row)
        {
            string name = $"{method.DeclaringType.FullName}.{method.Name}.{index}";
            long start = DateTime.UtcNow.Ticks;
            try
            {
                method.Invoke(null, row?.MethodParameters);
                Console.WriteLine($"Test passed,{name},{DateTime.UtcNow.Ticks - start}");
                return false;
            }
            catch (Exception error)
            {
                bool skipped = error is SkipTestException;
                Console.WriteLine($"Test {(skipped ? "skipped" : "failed")},{name},{error.Message}");
                return skipped;
            }
        }

        private static bool Has(object[] attributes, Type type)
        {
            foreach (object attribute in attributes)
            {
                if (attribute.GetType() == type)
                {
                    return true;
                }
            }

            return false;
        }
    }
}
