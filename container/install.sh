#!/bin/sh
# The one install step of both images, on a base that has python and pip.
set -eu
cd /opt/lsils
python -m pip install --no-cache-dir --constraint constraints.txt '.[all,test]'
# The tests stay. They must find the installed package and no other.
rm -r lsils
chmod -R a+rX .
install -d -m 1777 /results
