#!/usr/bin/env bash
# Builds a universal Signoff.app and its pkg into dist/, on a Mac with Xcode's command line tools.
# Unverified: this script has never run on one.
#
#   MACOS_APP_IDENTITY        "Developer ID Application: ..."; without it the app is signed ad hoc
#   MACOS_INSTALLER_IDENTITY  "Developer ID Installer: ..."; without it the pkg is not signed
#   MACOS_NOTARY_PROFILE      a name given to `xcrun notarytool store-credentials`; without it nothing is notarised
set -euo pipefail
cd "$(dirname "$0")/../.."
if [ "$(uname -s)" != Darwin ]; then
	echo "The macOS installer needs Apple's SDK and tools. Run this on a Mac." >&2
	exit 1
fi
. packaging/common.sh

work=$PWD/bin/packaging/macos
app=$work/root/Applications/Signoff.app
pkg=dist/signoff-$VERSION-macos.pkg
rm -rf "$work"
generate macos "$work"
mkdir -p dist "$app/Contents/MacOS" "$work/root/usr/local/bin"
cp LICENSE "$app/Contents/Resources/"
ln -s /Applications/Signoff.app/Contents/MacOS/signoff "$work/root/usr/local/bin/signoff"

for program in signoff signoff-window; do
	for arch in amd64 arm64; do
		MACOSX_DEPLOYMENT_TARGET=12.0 CGO_ENABLED=1 GOARCH=$arch go_build "$work/$program-$arch" "./cmd/$program"
	done
	lipo -create -output "$app/Contents/MacOS/$program" "$work/$program-amd64" "$work/$program-arm64"
done

signing=(--force --options runtime --sign "${MACOS_APP_IDENTITY:--}")
[ -z "${MACOS_APP_IDENTITY:-}" ] || signing+=(--timestamp)
codesign "${signing[@]}" "$app/Contents/MacOS/signoff-window" # the inner program first
codesign "${signing[@]}" "$app"
codesign --verify --strict --deep "$app"

pkgbuild --root "$work/root" --component-plist "$work/component.plist" --scripts packaging/macos/scripts --install-location / \
	--identifier "$(app_detail ID)" --version "$(plutil -extract CFBundleVersion raw "$app/Contents/Info.plist")" "$work/component.pkg"
product=(--package "$work/component.pkg")
[ -z "${MACOS_INSTALLER_IDENTITY:-}" ] || product+=(--sign "$MACOS_INSTALLER_IDENTITY" --timestamp)
productbuild "${product[@]}" "$pkg"

if [ -n "${MACOS_NOTARY_PROFILE:-}" ]; then
	xcrun notarytool submit "$pkg" --keychain-profile "$MACOS_NOTARY_PROFILE" --wait
	xcrun stapler staple "$pkg"
fi
cp "$work/Signoff.mobileconfig" dist/
(cd dist && shasum -a 256 "$(basename "$pkg")" >"$(basename "$pkg").sha256")
echo "$pkg"
