#!/usr/bin/env bash
# Builds a release, unpacks its Debian package, and tries each part of it with
# the program that will read it. Installs nothing.
set -euo pipefail
trap 'echo "check.sh: failed at line $LINENO" >&2' ERR
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$(dirname "$0")/release.sh" 0.0.1-check "$work/dist" >/dev/null
cd "$work"
[[ $(cd dist && sha256sum -c SHA256SUMS | wc -l) == 8 ]]
dpkg-deb -x dist/hzip_*_"$(dpkg --print-architecture)".deb root
share=$work/root/usr/share
export PATH=$work/root/usr/bin:$PATH HOME=$work XDG_DATA_DIRS=$share

# eventually runs a check until it holds: gio does not wait for what it launches.
eventually() {
	for _ in $(seq 100); do
		"$@" 2>/dev/null && return
		sleep 0.1
	done
	return 1
}

seq 100000 >plain
hzipfilter <plain >packed
unhzip <packed | cmp - plain
hzipcat packed | cmp - plain
[[ $(hzipgrep -c 9999 packed) == "$(grep -c 9999 plain)" ]]
[[ $(MANPATH=$share/man man hzipgrep) == *hzipgrep* ]]
[[ $(hzipfilter --version) == "hzipfilter v0.0.1-check,"* ]]

[[ $(MANPATH=$share/man man --warnings unhzip 2>warnings) == *--flush-every* ]]
[[ ! -s warnings ]]
[[ $(file -b -m "$share/hzip/hzip.magic" packed) == "hzip compressed data, version 1" ]]

[[ $(bash -c '. "$1"; COMP_WORDS=(hzipfilter --recov) COMP_CWORD=1; _hzipfilter; echo "$COMPREPLY"' \
	bash "$share/bash-completion/completions/hzipcat") == --recover ]]
[[ $(fish -c 'complete -C "unhzip --recov"') == --recover* ]]
[[ $(zsh -c '_arguments() { print -l -- $@ }; . "$1"' zsh "$share/zsh/vendor-completions/_hzipfilter") == *--recover\[* ]]

update-mime-database "$share/mime"
update-desktop-database "$share/applications"
[[ $(gio info -a standard::content-type packed) == *application/x-hzip* ]]
[[ $(gio mime application/x-hzip | sed -n 1p) == *hzip-restore.desktop ]]
[[ -z $(desktop-file-validate "$share"/applications/*.desktop) ]]
name="$work/it's a \$file"
cp plain "$name"
gio launch "$share/applications/hzip-compress.desktop" "$name"
eventually cmp packed "$name.hzip"
rm "$name"
gio launch "$share/applications/hzip-restore.desktop" "$name.hzip"
eventually cmp plain "$name"

printf '#!/bin/sh\necho "$*" >"%s/notice"\n' "$work" >root/usr/bin/notify-send
chmod +x root/usr/bin/notify-send
gio launch "$share/applications/hzip-restore.desktop" "$name.hzip"
eventually grep -q 'already exists' notice
