#!/usr/bin/env bash
# Builds the release archives, the Debian packages and their checksums.
# Needs go, git, GNU tar, gzip, zip and dpkg-deb.
#
# usage: release.sh VERSION [FOLDER]     (default folder: dist)
set -euo pipefail
umask 022

version=${1:-}
version=${version#v}
if [[ ! $version =~ ^[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.]+)?$ ]]; then
	echo "usage: release.sh VERSION [FOLDER], with a version such as 1.2.3" >&2
	exit 2
fi
mkdir -p "${2:-dist}"
out=$(cd "${2:-dist}" && pwd)
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CGO_ENABLED=0
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
aliases=(unhzip hzipcat hzipgrep)
made=()

# The licences of the Go runtime and of the modules that are linked in.
notices() {
	local name folder
	{
		echo "Go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./filter/hzipfilter | sort -u
	} | while read -r name folder; do
		printf '==== %s\n\n' "$name"
		find "$folder/" -maxdepth 1 -iname '*licen[sc]e*' -exec cat {} +
		echo
	done
}

make_share() {
	local share=$work/share name
	cp -R filter/packaging/share "$share"
	go run ./filter/internal/manual "$share" "$version" "$(date -u -d "@$SOURCE_DATE_EPOCH" +%F)"
	for name in "${aliases[@]}"; do
		echo ".so man1/hzipfilter.1" >"$share/man/man1/$name.1"
		if [[ $name == hzipgrep ]]; then # it takes grep's options, not ours
			echo "complete -c $name -w grep" >"$share/fish/vendor_completions.d/$name.fish"
			continue
		fi
		cp "$share/bash-completion/completions/"{hzipfilter,"$name"}
		echo "complete -c $name -w hzipfilter" >"$share/fish/vendor_completions.d/$name.fish"
	done
	mkdir -p "$share/doc/hzip"
	cp -R README.md CONTRIBUTING.md docs "$share/doc/hzip"
	notices >"$share/doc/hzip/third-party-notices.txt"
	chmod -R u=rwX,go=rX "$share"
}

# make_tree FOLDER OS ARCH lays out bin and share, as under /usr/local.
make_tree() {
	local tree=$1 os=$2 arch=$3 name
	mkdir -p "$tree/bin"
	cp -R "$work/share" "$tree"
	GOOS=$os GOARCH=$arch go build -trimpath -o "$tree/bin/" \
		-ldflags "-s -w -X $(go list -m)/filter.version=v$version" ./filter/hzipfilter
	for name in "${aliases[@]}"; do
		if [[ $os == windows ]]; then
			cp "$tree/bin/hzipfilter.exe" "$tree/bin/$name.exe"
		else
			ln -s hzipfilter "$tree/bin/$name"
		fi
	done
	find "$tree" -exec touch -h -d "@$SOURCE_DATE_EPOCH" {} +
}

make_archive() {
	local name=$1 os=$2
	if [[ $os == windows ]]; then
		rm -f "$out/$name.zip"
		(cd "$work" && find "$name" | sort | TZ=UTC zip -qX -@ "$out/$name.zip")
		made+=("$name.zip")
	else
		tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -cf - "$name" | gzip -9n >"$out/$name.tar.gz"
		made+=("$name.tar.gz")
	fi
}

make_deb() {
	local tree=$1 arch=$2 root=$work/deb-$2 deb=hzip_${version}_$2.deb
	mkdir -p "$root/DEBIAN"
	cp -a "$tree" "$root/usr"
	mv "$root/usr/share/zsh/"{site-functions,vendor-completions}
	gzip -9n "$root/usr/share/man/man1/"*
	cat >"$root/DEBIAN/control" <<-END
		Package: hzip
		Version: ${version/-/\~}
		Architecture: $arch
		Maintainer: The hzip project
		Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f1)
		Suggests: libnotify-bin
		Section: utils
		Priority: optional
		Homepage: https://$(go list -m)
		Description: very fast Huffman compressor with random access and search
		 hzipfilter compresses files and pipes, with gzip's flags. The default
		 level suits model weights, samples and images; -7 and up suit text too.
	END
	dpkg-deb --root-owner-group -Zxz --build "$root" "$out/$deb" >/dev/null
	made+=("$deb")
}

go mod download
make_share
for os in linux darwin windows; do
	for arch in amd64 arm64; do
		name=hzip-$version-$os-$arch
		make_tree "$work/$name" $os $arch
		make_archive "$name" $os
		if [[ $os == linux ]]; then
			make_deb "$work/$name" $arch
		fi
	done
done
(cd "$out" && sha256sum "${made[@]}" | tee SHA256SUMS)
