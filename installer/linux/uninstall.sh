#!/bin/sh
# Remove what install.sh put in place. Projects and preferences stay.
set -eu

data=${XDG_DATA_HOME:-$HOME/.local/share}
target=$data/seisimp-bundle
link=$HOME/.local/bin/seisimp

if [ ! -d "$target" ]; then
    echo "SeisImp is not installed in $target." >&2
    exit 1
fi
if [ "$(readlink "$link")" = "$target/seisimp" ]; then
    rm "$link"
fi
rm -f "$data/applications/seisimp.desktop" "$data/icons/hicolor/scalable/apps/seisimp.svg"
rm -rf "$target"
echo "SeisImp is removed. Your projects and preferences are untouched."
