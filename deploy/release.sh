#!/usr/bin/env bash
# Cross-builds the release archives and their checksums into dist/.
# Name targets, such as linux/amd64, to build only those.
set -euo pipefail
cd "$(dirname "$0")/.."

targets=("$@")
((${#targets[@]})) || targets=({linux,darwin,windows}/{amd64,arm64})
version=$(git describe --tags --always --dirty)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rm -rf dist
mkdir dist

for target in "${targets[@]}"; do
	export GOOS=${target%/*} GOARCH=${target#*/} CGO_ENABLED=0
	name=latchkey-$version-$GOOS-$GOARCH
	mkdir -p "$work/$name/deploy"
	go build -trimpath -ldflags='-s -w' -o "$work/$name/latchkey$(go env GOEXE)" .
	cp -r README.md SECURITY.md CONTRIBUTING.md docs "$work/$name"
	cp deploy/{Caddyfile,nginx.conf,traefik.yml,latchkey.service} "$work/$name/deploy"
	# Windows has had tar since version 10.
	tar -C "$work" -czf "dist/$name.tar.gz" "$name"
done

cd dist
if command -v sha256sum >/dev/null; then sha256sum ./*.tar.gz; else shasum -a 256 ./*.tar.gz; fi | tee SHA256SUMS
