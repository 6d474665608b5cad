namespace SbmMpi.Parallel;

/// <summary>How the processes of a job find each other, which decides the MPI libraries that can join it.</summary>
internal enum LaunchProtocol
{
    /// <summary>Open MPI's own launcher, which speaks PMIx.</summary>
    OpenMpi,

    /// <summary>Any other launcher that speaks PMIx.</summary>
    Pmix,

    /// <summary>MPICH's launcher, or Slurm without PMIx.</summary>
    Pmi,
}

/// <summary>How this process was launched, as its variables tell before MPI starts.</summary>
/// <param name="Size">The number of ranks, which not every launcher gives.</param>
internal sealed record Launch(LaunchProtocol Protocol, int Rank, int? Size, int? RanksOnNode)
{
    private static readonly string[] Programs = ["mpiexec", "mpirun", "orte", "prte", "hydra_"];

    /// <summary>Null for a process that was started by itself.</summary>
    public static Launch? Current { get; } = Detect();

    public static bool IsFirstRank => Current is null or { Rank: 0 };

    /// <summary>The folders in /proc of the MPI launchers and their helpers above this process.</summary>
    public static List<string> Processes()
    {
        List<string> found = [];
        Agreement.Attempt(() =>
        {
            for (string process = Parent("/proc/self"); process != "/proc/0"; process = Parent(process))
            {
                if (Programs.Any(File.ReadAllText($"{process}/comm").StartsWith))
                    found.Add(process);
            }
        });
        return found;
    }

    /// <summary>Where a link of /proc leads, or null where it may not be read.</summary>
    public static string? Target(string link)
    {
        string? target = null;
        Agreement.Attempt(() => target = new FileInfo(link).LinkTarget);
        return target;
    }

    public static bool IsTerminal(string link) =>
        Target(link)?.Split('/') is ["", "dev", "pts" or ['t', 't', 'y', ..], ..];

    /// <summary>An MPI's launcher comes first: within a Slurm job, its ranks inherit Slurm's variables too.</summary>
    private static Launch? Detect()
    {
        if (Number("OMPI_COMM_WORLD_SIZE") is int size)
        {
            int? onNode = Number("OMPI_COMM_WORLD_LOCAL_SIZE");
            return new(LaunchProtocol.OpenMpi, Number("OMPI_COMM_WORLD_RANK") ?? 0, size, onNode);
        }

        int? hydraRanks = Number("MPI_LOCALNRANKS");
        if (IsSet("PMI_PORT") && Number("PMI_ID") is int id)
            return new(LaunchProtocol.Pmi, id, null, hydraRanks);
        if (hydraRanks == null && IsInSlurmShell())
            return null;

        int? tasks = Number("PMI_SIZE") ?? Number("SLURM_STEP_NUM_TASKS");
        int? nodes = Number("SLURM_STEP_NUM_NODES");
        int? rank = Number("PMI_RANK") ?? Number("PMIX_RANK");
        if (tasks == null && rank == null)
            return null;
        return new(
            IsSet("PMIX_RANK") && !IsSet("PMI_SIZE") ? LaunchProtocol.Pmix : LaunchProtocol.Pmi,
            rank ?? Number("SLURM_PROCID") ?? 0,
            tasks,
            hydraRanks ?? (tasks + nodes - 1) / nodes);
    }

    /// <summary>
    /// Whether this is a command typed in the shell of srun --pty, and so no task of that step. The tasks of a further
    /// srun inherit the port, but have no terminal.
    /// </summary>
    private static bool IsInSlurmShell() =>
        IsSet("SLURM_PTY_PORT")
        && Number("SLURM_PROCID") is null or 0
        && (Number("SLURM_TASK_PID") is not int task
            || (task != Environment.ProcessId && IsTerminal($"/proc/{task}/fd/0")));

    private static string Parent(string process)
    {
        // The parent's id is the second field after the program's name, which is in brackets and may hold spaces.
        string status = File.ReadAllText($"{process}/stat");
        return $"/proc/{status[status.LastIndexOf(')')..].Split(' ')[2]}";
    }

    private static bool IsSet(string variable) => Environment.GetEnvironmentVariable(variable) != null;

    private static int? Number(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), out int value) ? value : null;
}
