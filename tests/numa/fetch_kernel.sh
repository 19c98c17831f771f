#!/usr/bin/env bash
# Unpacks Debian's cloud kernel as FOLDER/vmlinuz, once. It installs nothing. Usage: fetch_kernel.sh FOLDER
set -euo pipefail

mkdir -p "$1"
cd "$1"
[[ ! -s vmlinuz ]] || exit 0

trap 'rm -rf boot ./*.deb' EXIT
package=$(apt-cache depends linux-image-cloud-amd64 | awk '$1 == "Depends:" && $2 ~ /^linux-image/ { print $2; exit }')
[[ -n $package ]]
apt-get -qq -o "APT::Sandbox::User=$(id -un)" download "$package"
dpkg-deb --fsys-tarfile ./*.deb | tar --extract --wildcards './boot/vmlinuz-*'
mv boot/vmlinuz-* vmlinuz
