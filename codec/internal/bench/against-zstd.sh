#!/usr/bin/env bash
# Prints a Markdown table that compares the sizes of hzipfilter's levels with zstd's, over many whole files.
# Needs go and zstd.
#
# usage: against-zstd.sh FILE...
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -C "$(dirname "$0")/../../.." -o "$work/" ./filter/hzipfilter

echo "| $# files | mean | larger on | over twice as large on | worst |"
echo '|---|--:|--:|--:|--:|'
for pair in 5:3 7:3 8:3 9:9; do
	ours=${pair%:*} theirs=${pair#*:}
	for file in "${@:?usage: against-zstd.sh FILE...}"; do
		echo "$("$work/hzipfilter" "-$ours" -c "$file" | wc -c) $(zstd "-$theirs" -c "$file" | wc -c)"
	done | awk -v title="\`-$ours\` against \`zstd -$theirs\`" '
		{ ratio = $1 / $2; logs += log(ratio); larger += ratio > 1; twice += ratio > 2; if (ratio > worst) worst = ratio }
		END { printf "| %s | %.2fx | %d | %d | %.2fx |\n", title, exp(logs / NR), larger, twice, worst }'
done
