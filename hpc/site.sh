# shellcheck shell=bash
# Edit this file for your cluster. Every job reads it, or else the file that SBM_SITE names.

# An MPI, a parallel HDF5 that was built with it, and METIS. `module avail` lists the names.
# module purge
# module load openmpi hdf5 metis

# One rank to a core. The scripts add -n.
#   Open MPI:                     srun --mpi=pmix --cpu-bind=cores --kill-on-bad-exit
#   MPICH and its relatives:      srun --mpi=pmi2 --cpu-bind=cores --kill-on-bad-exit
#   Either, by its own launcher:  mpiexec --bind-to core
: "${SBM_LAUNCHER:=srun --mpi=pmix --cpu-bind=cores --kill-on-bad-exit}"

# Only for Intel MPI under srun --mpi=pmi2: Slurm's own PMI library.
# export I_MPI_PMI_LIBRARY=/usr/lib64/libpmi2.so

# Only where `sbm info` does not find the libraries of the modules.
# export SBM_MPI=/path/to/libmpi.so SBM_HDF5=/path/to/libhdf5.so SBM_METIS=/path/to/libmetis.so

# Only for a program that is neither beside these scripts nor on the PATH, such as an Apptainer image.
# SBM=$HOME/sbm.sif
