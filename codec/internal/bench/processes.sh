#!/usr/bin/env bash
# Times whole processes on the given files, joined. Prints Markdown tables.
# Needs go, hyperfine, zstd, lz4 and rg.
#
# usage: processes.sh FILE...
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cat "${@:?usage: processes.sh FILE...}" >"$work/f"
printf 'package main\nfunc main() {}\n' >"$work/empty.go"
go build -C "$(dirname "$0")/../../.." -o "$work/built/" ./filter/hzipfilter
cd "$work"
go build -o built/ empty.go
# A copy is paged in as an installed program is; the linker's own file is not.
cp -R built bin
PATH=$work/bin:$PATH
hzipfilter f
zstd -q -1 f
lz4 -q -1 f f.lz4
sync

compare() {
	hyperfine --warmup 3 --min-runs 20 --style none --export-markdown table "$@" 2>/dev/null
	cat table
	echo
}
compare -N 'hzipfilter -c f' 'lz4 -1 -c f' 'zstd -1 -T2 -c f'
compare -N 'hzipfilter -dc f.hzip' 'lz4 -dc f.lz4' 'zstd -dc f.zst'
compare -i 'hzipfilter -s function f.hzip' 'zstd -dc f.zst | rg -cF function'
compare -N hzipfilter empty
