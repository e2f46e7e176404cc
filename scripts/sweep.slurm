#!/bin/sh
#SBATCH --job-name=fewadds
#SBATCH --array=0-15
#SBATCH --cpus-per-task=1
#SBATCH --mem=500M
#SBATCH --output=fewadds-%A_%a.log
#
# Runs one sweep as a Slurm job array. The arguments are those of `fewadds sweep`:
#
#   sbatch --array=0-99 scripts/sweep.slurm schemes.tgz --basis free -o out
#   fewadds report out
#
# Each task takes its shard from its place in the array. To resume, submit the same array again, or
# only the tasks that `report` names, as with --array=17,42.
exec "${FEWADDS:-fewadds}" sweep --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
