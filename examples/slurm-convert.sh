#!/bin/bash
# Converts a dump in shards as a Slurm job array, and then merges the outputs and the reports.
#
#     examples/slurm-convert.sh SHARDS INPUT OUTPUT [BIBCONV FLAG]...
#
# It writes OUTPUT, OUTPUT.report and OUTPUT.rejects, and waits until they are there. The exit status
# is bibconv's. The files, this script and $BIBCONV (default: bibconv) must be visible on every node.
# Choose a partition or a time limit with Slurm's own SBATCH_* variables.
set -euo pipefail

# One task of the array. Status 1 means that something was lost, which the report tells.
convert_shard() {
    local shards=$1 input=$2 part=$3/$SLURM_ARRAY_TASK_ID status=0
    shift 3
    "${BIBCONV:-bibconv}" --shard "$SLURM_ARRAY_TASK_ID/$shards" -o "$part.out" \
        --report "$part.report" --rejects "$part.rejects" "$@" -- "$input" || status=$?
    echo "$status" >"$part.status"
    ((status <= 1))
}

# Each shard numbers its records from 1, and ends with a summary of its own.
merge_reports() {
    python3 - "$@" <<'PYTHON'
import json
import sys

total = {}
for path in sys.argv[1:]:
    with open(path, encoding="utf-8") as report:
        for line in map(json.loads, report):
            for key, value in line.get("summary", {}).items():
                total[key] = total.get(key, 0) + value if isinstance(value, int) else value
            if "record" in line:
                line["record"] += total.get("read", 0)
            if "summary" not in line:
                print(json.dumps(line))
print(json.dumps({"summary": total}))
PYTHON
}

merge() {
    local shards=$1 folder=$2 output=$3 parts
    mapfile -t parts < <(seq "$shards")
    parts=("${parts[@]/#/$folder/}")
    # A shard that stopped at bad input has no output, and then cat fails.
    cat "${parts[@]/%/.out}" >"$folder/merged"
    cat "${parts[@]/%/.rejects}" >"$folder/merged.rejects"
    merge_reports "${parts[@]/%/.report}" >"$folder/merged.report"
    mv "$folder/merged.rejects" "$output.rejects"
    mv "$folder/merged.report" "$output.report"
    mv "$folder/merged" "$output"
}

submit() {
    local shards=$1 input=$2 output=$3 folder status
    shift 3
    folder=$(mktemp -d "$output.shards.XXXXXX")
    if ! sbatch --wait --job-name bibconv --array "1-$shards" --output "$folder/%a.log" \
        "$0" --task "$shards" "$input" "$folder" "$@" ||
        ! sbatch --wait --job-name bibconv-merge --output "$folder/merge.log" \
            "$0" --merge "$shards" "$folder" "$output"; then
        echo "$0: a job failed; its log is in $folder" >&2
        exit 2
    fi
    status=$(sort "$folder"/*.status | tail -n 1)
    rm -r "$folder"
    tail -n 1 "$output.report"
    exit "$status"
}

case ${1-} in
--task) convert_shard "${@:2}" ;;
--merge) merge "${@:2}" ;;
*)
    if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
        echo "usage: $0 SHARDS INPUT OUTPUT [BIBCONV FLAG]..." >&2
        exit 2
    fi
    submit "$@"
    ;;
esac
