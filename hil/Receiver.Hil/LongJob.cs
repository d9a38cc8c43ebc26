using Receiver.Running.Programs;

namespace Receiver.Hil;

/// <summary>Shows how far a job is: as a bar on a terminal, and in a log as a line for each tenth.</summary>
internal static class LongJob
{
    /// <param name="parts">What the job is made of, such as "trials".</param>
    /// <param name="work">It reports the fraction that is done, from one thread at a time.</param>
    public static T Run<T>(string parts, Func<Action<double>, T> work)
    {
        double done = 0;
        void Advance(double fraction)
        {
            if ((int)(10 * fraction) > (int)(10 * done) && Console.IsErrorRedirected)
            {
                Console.Error.WriteLine($"{10 * (int)(10 * fraction)} % of the {parts} done");
            }

            Volatile.Write(ref done, fraction);
        }

        using (Progress.Show(parts, () => Volatile.Read(ref done)))
        {
            return work(Advance);
        }
    }
}
