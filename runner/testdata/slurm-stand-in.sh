#!/bin/sh
# Stands in for sbatch, squeue, scancel and scontrol, by the name it is called by.
# Its state is in the folder $STAND_IN, where a test steers it by these files:
#
#   local         the name of this machine's cluster, if not "home"
#   sbatch.hook   shell commands that sbatch runs before it takes a job,
#   sbatch.after  and those that it runs between taking it and answering
#   squeue.hook   shell commands that squeue runs first
#
# The file queue has a line for each task: CLUSTER NAME JOB INDEX STATE FOLDER FIRST.
command=${0##*/}
cd "$STAND_IN" || exit 1
echo "$command $*" >>calls
touch queue
hook() { [ ! -e "$1" ] || . "./$1"; }
named=$SLURM_CLUSTERS
for arg; do
	case $arg in
	--clusters=*) named=${arg#*=} ;;
	--job-name=* | --name=*) name=${arg#*=} ;;
	--chdir=*) folder=${arg#*=} ;;
	--array=*) last=${arg#*=0-} ;;
	esac
	first=$arg
done
cluster=${named:-$(cat local 2>/dev/null || echo home)}

case $command in
scontrol)
	echo "ClusterName = $cluster"
	if [ "$cluster" = small ]; then echo "MaxArraySize = 1"; else echo "MaxArraySize = 100"; fi
	;;
sbatch)
	hook sbatch.hook
	job=$((100 + $(grep -c ^sbatch calls)))
	for index in $(seq 0 "${last%\%*}"); do echo "$cluster $name $job $index PENDING $folder $first"; done >>queue
	hook sbatch.after
	echo "$job${named:+;$named}"
	;;
squeue)
	hook squeue.hook
	awk -v cluster="$cluster" -v name="$name" '$1 == cluster && $2 == name { print $3, $4, $5, "None" }' queue
	;;
scancel)
	sed "/^$cluster $name /s/PENDING/CANCELLED/" queue >queue.new && mv queue.new queue
	;;
esac
