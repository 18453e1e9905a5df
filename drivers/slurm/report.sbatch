#!/bin/bash
# Tries Billow on a new cluster, and leaves one file to send to its developers: billow-report-JOBID.txt.
#   sbatch --nodes=2 --ntasks-per-node=4 --gpus-per-node=4 report.sbatch [--exchange device]
#   sbatch --nodes=2 --ntasks-per-node=2 --cpus-per-task=32 report.sbatch
# Add your --account and --partition. billow must be on PATH, and its modules loaded.
#SBATCH --job-name=billow-report
#SBATCH --time=00:20:00
#SBATCH --output=billow-report-%j.txt
set -uo pipefail

export OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} OMP_PROC_BIND=${OMP_PROC_BIND:-spread} OMP_PLACES=${OMP_PLACES:-cores}
per_node=$(((SLURM_NTASKS + SLURM_JOB_NUM_NODES - 1) / SLURM_JOB_NUM_NODES))
failed=0

# on RANKS ARGUMENT...: runs billow on as few nodes as hold them. A failure or a hang does not end the report.
on() {
  printf '\n### %s ranks: billow %s\n' "$1" "${*:2}"
  srun --nodes=$((($1 + per_node - 1) / per_node)) --ntasks="$1" --cpus-per-task="$OMP_NUM_THREADS" --time=5 \
    --kill-on-bad-exit=1 billow "${@:2}" || { echo "### FAILED with status $?" && failed=1; }
}

echo "### $(date -u +%FT%TZ), $(srun --version), $SLURM_JOB_NUM_NODES nodes, modules: ${LOADEDMODULES:-none}"
env | grep -E '^(OMP|KOKKOS|MPICH|OMPI_MCA|UCX|FI|CUDA_VISIBLE|ROCR_VISIBLE)_' | sort
on "$SLURM_NTASKS" info
on "$SLURM_NTASKS" selftest "$@"

# Blocks along each side of one rank's mesh. A GPU needs millions of nodes to be busy.
blocks=${BILLOW_BLOCKS:-128}
if [[ -z ${BILLOW_BLOCKS:-} ]] && srun --nodes=1 --ntasks=1 billow info | grep -q '^GPU-aware'; then blocks=512; fi
on 1 bench --set "mesh.blocks=$blocks" --vary operator.order=3,6 --vary scheme.limiter=none,positivity
on 1 bench --set "mesh.blocks=$((blocks / 8))" --set operator.family=upwind
on 1 bench merging-vortices --set "mesh.blocks=$blocks"

printf '\n### Scaling: the first row of each table is strong, the second weak. At best, ns falls as 1/ranks.\n'
for ((ranks = 1; ranks < 2 * SLURM_NTASKS; ranks *= 2)); do
  count=$((ranks < SLURM_NTASKS ? ranks : SLURM_NTASKS))
  on "$count" bench --vary "mesh.blocks=$((2 * blocks)),[$((count * blocks)),$blocks]" "$@"
done

if ((failed)); then printf '\n### Something FAILED above.\n'; else printf '\n### All went well.\n'; fi
exit "$failed"
