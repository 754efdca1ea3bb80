#!/bin/sh
# with-slurm.sh FOLDER COMMAND...: runs the command beside a Slurm of one node, whose files all lie in the folder.
# Start it under `unshare --net --uts`, so that it has a loopback interface and a host name of its own.
set -eu
folder=$1
shift

hostname localhost
ip link set lo up
# The resolver gives IPv4 answers only where some address is not 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

mkdir "$folder/state" "$folder/spool"
(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
export SLURM_CONF="$folder/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
END

daemons=
trap 'kill $daemons; wait' EXIT
daemon() {
  "$@" >"$folder/$1.log" 2>&1 &
  daemons="$daemons $!"
}
await() {
  for _ in $(seq 300); do
    if eval "$1" 2>/dev/null; then return; fi
    sleep 0.1
  done
  cat "$folder"/*.log >&2
  exit 1
}

# --force, because munged otherwise wants a folder that every user can enter.
daemon munged --foreground --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
  --pid-file="$folder/munged.pid" --seed-file="$folder/munged.seed"
await '[ -S "$folder/munge.socket" ]'
daemon slurmctld -D
daemon slurmd -D
await '[ "$(sinfo --noheader --format=%t)" = idle ]'
"$@"
