#!/bin/bash
# One shard of a study for each task of a Slurm array, with `es` on PATH:
#   sbatch --array=1-16 study.sbatch STUDY.ron FOLDER
#   es merge FOLDER/*.csv
# A task that is requeued or submitted again goes on from its rows. For shard 3 of those 16:
#   sbatch --array=3 study.sbatch STUDY.ron FOLDER 16
#SBATCH --job-name=es-study
#SBATCH --cpus-per-task=1
set -euo pipefail

study=${1:?give the study file}
folder=${2:?give a folder for the shards}
shard=${SLURM_ARRAY_TASK_ID:?submit this with --array=1-N}
count=${3:-$SLURM_ARRAY_TASK_MAX}

mkdir -p "$folder"
es compare "$study" --shard "$shard/$count" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --runs "$folder/$shard.csv" --resume
