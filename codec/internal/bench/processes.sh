#!/usr/bin/env bash
# Times whole processes on the given files, joined, and tar on the source of Go. Prints Markdown tables.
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
tree=$(go env GOROOT)/src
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
compare 'cat f | hzipfilter' 'cat f | cat'
tar_with() { echo "tar -C $tree $1 -cf - . | cat"; }
compare -n 'tar -I hzipfilter' "$(tar_with '-I hzipfilter')" -n "tar -I 'hzipfilter -8'" "$(tar_with "-I 'hzipfilter -8'")" \
	-n 'tar | cat' "$(tar_with '')" -n 'tar -I lz4' "$(tar_with '-I lz4')" -n 'tar -I zstd' "$(tar_with '-I zstd')"
compare -i 'hzipfilter -s function f.hzip' 'zstd -dc f.zst | rg -cF function'
compare -N hzipfilter empty
