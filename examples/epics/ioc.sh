#!/bin/sh
# Serves the pretend beamline, on the loopback interface only. Ctrl-C ends it.
set -eu

ioc=$(command -v softIoc || ls "${EPICS_BASE:-}"/bin/*/softIoc 2>/dev/null | head -n 1)
if [ -z "$ioc" ]; then
    echo "softIoc was not found. Install EPICS base, and set EPICS_BASE to its folder." >&2
    exit 1
fi

export EPICS_CA_AUTO_ADDR_LIST=NO EPICS_CA_ADDR_LIST=127.0.0.1 EPICS_CA_NAME_SERVERS=
export EPICS_CAS_INTF_ADDR_LIST=127.0.0.1
export EPICS_CAS_AUTO_BEACON_ADDR_LIST=NO EPICS_CAS_BEACON_ADDR_LIST=127.0.0.1
export EPICS_CA_SERVER_PORT=25064 EPICS_CAS_SERVER_PORT=25064
export EPICS_CA_REPEATER_PORT=25065 EPICS_CAS_BEACON_PORT=25065
exec "$ioc" -S -d "$(dirname "$0")/beamline.db"
