#!/bin/sh
# What both images run: lsils with the given arguments, or with none a small MPI job.
[ $# -gt 0 ] || set -- solve uniform1000.1 --algorithm pc-lsils --ranks 4 --time 2
exec python -I -m lsils "$@"
