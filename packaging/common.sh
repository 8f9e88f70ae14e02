# shellcheck shell=bash
# What every installer's build shares. Source it from the project's root.

umask 022

app_detail() { sed -n "s/^$1 = \"\(.*\)\"/\1/p" FyneApp.toml; }

# A tag v1.2.3 gives 1.2.3, and 45 commits later 1.2.3+45.gabcdef0. With no tag the
# count starts at the first commit, and with no git FyneApp.toml's version stands alone.
version_from_git() {
	local tag base commits build
	if [ ! -e .git ] || ! git rev-parse -q --verify HEAD >/dev/null; then
		app_detail Version
		return
	fi
	tag=$(git describe --tags --abbrev=0 --match 'v[0-9]*.[0-9]*.[0-9]*' --match '[0-9]*.[0-9]*.[0-9]*' 2>/dev/null || true)
	base=${tag#v}
	commits=$(git rev-list --count "${tag:+$tag..}HEAD")
	build=+$commits.g$(git rev-parse HEAD | cut -c1-7)
	if [ -n "$(git --no-optional-locks status --porcelain --untracked-files=no)" ]; then
		build+=.dirty
	elif [ "$commits" = 0 ]; then
		build=
	fi
	echo "${base:-$(app_detail Version)}$build"
}

VERSION=${VERSION:-$(version_from_git)}
if ! [[ $VERSION =~ ^[0-9]+\.[0-9]+\.[0-9]+([-+][0-9A-Za-z.+-]+)?$ ]]; then
	echo "The version '$VERSION' is not like 1.2.3 or 1.2.3-rc1. Correct the tag, or set VERSION." >&2
	exit 2
fi
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date -r FyneApp.toml +%s)}
# Signoff has no published address. Whoever rolls it out sets these to their own.
MAINTAINER=${MAINTAINER:-The Signoff authors <signoff@example.org>}
HOMEPAGE=${HOMEPAGE:-https://example.org/signoff}
export VERSION SOURCE_DATE_EPOCH MAINTAINER HOMEPAGE

# go_build OUTPUT PACKAGE [LINKER FLAGS]: nothing of the folder, the hour or the machine gets into the program.
go_build() {
	local flag flags=(-tags no_emoji) link="-s -w -buildid= -X signoff.version=$VERSION ${3:-}"
	if [ -f "$2/build.flags" ]; then
		while read -r flag; do
			case $flag in
			-ldflags=*) link+=" ${flag#*=}" ;;
			*) flags+=("$flag") ;;
			esac
		done <"$2/build.flags"
	fi
	go build -trimpath -buildvcs=false "${flags[@]}" -ldflags "$link" -o "$1" "$2"
}

generate() { env -u GOOS -u GOARCH CGO_ENABLED=0 go run -trimpath ./packaging/generate "$@"; }
