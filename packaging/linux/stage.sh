#!/usr/bin/env bash
# stage.sh FOLDER
# Builds what Linux gets, laid out as below /, with the script that installs it.
set -euo pipefail
. packaging/common.sh

stage=${1:?usage: stage.sh FOLDER}
rm -rf "$stage"
CGO_ENABLED=0 go_build "$stage/usr/bin/signoff" ./cmd/signoff
CGO_ENABLED=1 go_build "$stage/usr/bin/signoff-window" ./cmd/signoff-window
generate linux "$stage"
install -m 644 LICENSE "$stage/usr/share/doc/signoff/copyright"
install -m 755 packaging/linux/install.sh "$stage/"
