#!/bin/bash
# Tries examples/slurm-convert.sh on a one-node Slurm of its own, which listens on loopback only and
# is stopped at the end. It needs root and the packages slurm-wlm and munge, so scripts/test leaves
# it out.
#
#     tests/cli/slurm_trial.sh [DUMP]
set -euo pipefail

BIBCONV=$(realpath "${BIBCONV_BUILD:-build}/bibconv")
folder=$(mktemp -d)
export BIBCONV SLURM_CONF=$folder/slurm.conf
daemons=()

stop() {
    local status=$?
    if ((status != 0)); then
        tail -n 20 "$folder"/*.log "$folder"/*.shards.*/*.log >&2 || true
    fi
    if ((${#daemons[@]} != 0)); then
        kill "${daemons[@]}" || true
        wait
    fi
    rm -rf "$folder"
}
trap stop EXIT

# Waits up to 30 seconds for a command to succeed.
await() {
    for _ in {1..150}; do
        "$@" && return
        sleep 0.2
    done
    echo "gave up waiting for: $*" >&2
    return 1
}

node_is_idle() {
    [[ $(sinfo --noheader --format %T 2>/dev/null) == idle ]]
}

start_slurm() {
    # The daemons listen on the address of the host's name.
    if [[ $(getent ahostsv4 "$(hostname)") != 127.* ]]; then
        echo "$(hostname) must resolve to a loopback address" >&2
        exit 2
    fi
    chmod 755 "$folder"
    mkdir "$folder/state" "$folder/spool"
    mungekey --create --keyfile "$folder/munge.key"
    munged --foreground --force --key-file "$folder/munge.key" --socket "$folder/munge.socket" \
        --pid-file "$folder/munged.pid" --seed-file "$folder/munged.seed" 2>"$folder/munged.log" &
    daemons+=($!)
    await test -S "$folder/munge.socket"
    cat >"$SLURM_CONF" <<CONF
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=26817
SlurmdPort=26818
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=trial Nodes=localhost Default=YES
CONF
    slurmctld -D >"$folder/slurmctld.log" 2>&1 &
    daemons+=($!)
    slurmd -D -N localhost >"$folder/slurmd.log" 2>&1 &
    daemons+=($!)
    await node_is_idle
}

as_canonical_json() {
    python3 -m json.tool --json-lines "$1"
}

dump=${1:-$folder/dump.mrc}
if (($# == 0)); then
    for _ in {1..500}; do
        cat examples/catalogue.mrc
        head -c 200 examples/catalogue.mrc
    done >"$dump"
fi

start_slurm
expected=0
status=0
"$BIBCONV" -s --output-format marcxml "$dump" -o "$folder/whole" --report "$folder/whole.report" \
    --rejects "$folder/whole.rejects" || expected=$?
examples/slurm-convert.sh 5 "$dump" "$folder/merged" --output-format marcxml || status=$?
test "$status" = "$expected"
cmp "$folder/whole" "$folder/merged"
cmp "$folder/whole.rejects" "$folder/merged.rejects"
cmp <(as_canonical_json "$folder/whole.report") <(as_canonical_json "$folder/merged.report")
echo "Five shards under Slurm gave the output, rejects and report of one run."
