#!/bin/sh
# [DESTDIR=...] [PREFIX=/usr/local] [SYSCONFDIR=...] install.sh [--uninstall]
# Installs the files beside this script, and lists them for --uninstall. Settings stay.
set -eu
umask 022

prefix=${PREFIX:-/usr/local}
case $prefix in
"~" | "~/"*) prefix=$HOME${prefix#"~"} ;;
/*) ;;
*) prefix=$PWD/$prefix ;;
esac
prefix=${prefix%/}
case $prefix in
/usr | /usr/local) etc=${SYSCONFDIR:-/etc} ;;
*) etc=${SYSCONFDIR:-$prefix/etc} ;; # no desktop reads it; "Start at login" in the window then makes an entry for one person
esac
root=${DESTDIR:-}
list=$prefix/share/doc/signoff/installed-files

fail() {
	echo "$1" >&2
	exit 1
}

# The list has the files, then the folders that were made for them, the deepest first.
uninstall() {
	[ -w "$root$list" ] || fail "$root$list cannot be changed. Run this with sudo."
	paths=$(cat "$root$list")
	echo "$paths" | while IFS= read -r path; do
		if [ -d "$root$path" ]; then rmdir "$root$path" 2>/dev/null || true; else rm -f "$root$path"; fi
	done
}

made=
make_folder() {
	[ ! -d "$root$1" ] || return 0
	make_folder "$(dirname "$1")"
	mkdir "$root$1" || fail "Run this with sudo, or choose a folder of your own: PREFIX=~/.local"
	made="$1
$made"
}

# place SOURCE TARGET. The rename leaves a running tray its old program.
place() {
	make_folder "$(dirname "$2")"
	mode=644
	case $1 in usr/bin/*) mode=755 ;; esac
	install -m $mode "$from/$1" "$root$2.new" || fail "Run this with sudo, or choose a folder of your own: PREFIX=~/.local"
	case $1 in *.desktop)
		program=$(printf %s "$prefix/bin/signoff" | sed 's/[&|]/\\&/g')
		sed -i -e "s|^TryExec=/usr/bin/signoff|TryExec=$program|" -e "s|^Exec=/usr/bin/signoff|Exec=\"$program\"|" "$root$2.new"
		;;
	esac
	mv -f "$root$2.new" "$root$2"
	placed="$placed$2
"
}

case ${1:-} in
--uninstall)
	[ -f "$root$list" ] || fail "Signoff is not installed in $root$prefix. Give the PREFIX that it was installed with."
	uninstall
	exit
	;;
"") ;;
*) fail "usage: [PREFIX=/usr/local] install.sh [--uninstall]" ;;
esac
case $prefix in *[\"\`\$\\%]*) fail "A desktop entry cannot name a folder with \" \` \$ \\ or % in it. Choose another PREFIX." ;; esac

from=$(dirname "$0")
placed=
[ -z "$root" ] || mkdir -p "$root"
for file in $(cd "$from" && find usr etc -type f | sort); do
	case $file in
	usr/*) place "$file" "$prefix/${file#usr/}" ;;
	*) place "$file" "$etc/${file#etc/}" ;;
	esac
done
earlier=$(cat "$root$list" 2>/dev/null || true)
printf '%s%s\n%s%s\n' "$placed" "$list" "$made" "$earlier" | awk 'NF && !seen[$0]++' >"$root$list"
echo "Installed $root$prefix/bin/signoff"
