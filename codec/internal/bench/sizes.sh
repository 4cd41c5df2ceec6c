#!/usr/bin/env bash
# Prints a Markdown table of the sizes that hzipfilter and other commands give each whole file, in per cent.
# Needs go, zstd, xz and flac.
#
# usage: sizes.sh FILE...
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -C "$(dirname "$0")/../../.." -o "$work/" ./filter/hzipfilter
PATH=$work:$PATH
commands=('hzipfilter' 'hzipfilter -7' 'hzipfilter -8' 'hzipfilter -9' 'zstd -3' 'xz -6' 'flac -8')

printf '| file |'
printf ' %s |' "${commands[@]}"
printf '\n|---|'
printf -- '--:|%.0s' "${commands[@]}"
for file in "${@:?usage: sizes.sh FILE...}"; do
	printf '\n| %s |' "${file##*/}"
	for command in "${commands[@]}"; do
		if [[ $command == flac* && $file != *.wav ]]; then
			printf ' |'
			continue
		fi
		[[ $command != flac* ]] || command+=' --totally-silent'
		stored=$($command -c "$file" | wc -c)
		awk -v stored="$stored" -v plain="$(wc -c <"$file")" 'BEGIN { printf " %.1f |", 100 * stored / plain }'
	done
done
echo
