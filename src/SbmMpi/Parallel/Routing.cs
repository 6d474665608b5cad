namespace SbmMpi.Parallel;

/// <summary>Sends items to whichever ranks they belong on. Every call is collective.</summary>
internal static class Routing
{
    /// <returns>The items that came to this rank, in the order of their senders and then as they were given.</returns>
    public static T[] Route<T>(this Communicator world, T[] items, Func<T, int> rankOf) where T : unmanaged =>
        new Delivery<T>(world, items, rankOf).Received;

    /// <summary>Puts each question to a rank, and returns the answers in the order of the questions.</summary>
    /// <param name="answer">Answers all that a rank was asked. Every rank calls it once, so it may communicate.</param>
    public static TAnswer[] Ask<TQuestion, TAnswer>(
        this Communicator world,
        TQuestion[] questions,
        Func<TQuestion, int> rankOf,
        Func<TQuestion[], TAnswer[]> answer)
        where TQuestion : unmanaged
        where TAnswer : unmanaged
    {
        var delivery = new Delivery<TQuestion>(world, questions, rankOf);
        var replies = new TAnswer[questions.Length];
        world.Shuffle<TAnswer>(answer(delivery.Received), delivery.ReceivedCounts, replies, delivery.SentCounts, 1);
        return Array.ConvertAll(delivery.Places, place => replies[place]);
    }

    /// <summary>Passes a value from each rank to the next, each of which changes it. All get the outcome.</summary>
    public static T InTurn<T>(this Communicator world, T first, Func<T, T> change) where T : unmanaged
    {
        T value = change(world.IsRoot ? first : world.Receive<T>(world.Rank - 1)[0]);
        if (world.Rank + 1 < world.Size)
            world.Send<T>([value], world.Rank + 1);
        return world.Broadcast([value], world.Size - 1)[0];
    }

    private sealed class Delivery<T> where T : unmanaged
    {
        public Delivery(Communicator world, T[] items, Func<T, int> rankOf)
        {
            int[] ranks = [.. items.Select(rankOf)];
            SentCounts = new int[world.Size];
            foreach (int rank in ranks)
                SentCounts[rank]++;
            int[] nextPlace = new int[world.Size];
            for (int rank = 1; rank < world.Size; rank++)
                nextPlace[rank] = nextPlace[rank - 1] + SentCounts[rank - 1];

            Places = new int[items.Length];
            var sent = new T[items.Length];
            for (int item = 0; item < items.Length; item++)
            {
                Places[item] = nextPlace[ranks[item]];
                nextPlace[ranks[item]]++;
                sent[Places[item]] = items[item];
            }

            ReceivedCounts = world.Transpose(SentCounts);
            Received = new T[ReceivedCounts.Sum()];
            world.Shuffle<T>(sent, SentCounts, Received, ReceivedCounts, 1);
        }

        /// <summary>Where each item lies among those sent, which are sorted by rank.</summary>
        public int[] Places { get; }

        public int[] SentCounts { get; }

        public int[] ReceivedCounts { get; }

        public T[] Received { get; }
    }
}
