#!/bin/sh
# sh dotnet.sh WSDL URL: generates stubs with Mono's wsdl, then compiles and runs DotNetClient.cs.
set -e
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT

wsdl -nologo -out:"$build/Stubs.cs" "$1" >&2
mcs -r:System.Web.Services -out:"$build/client.exe" "$build/Stubs.cs" "$(dirname "$0")/DotNetClient.cs"
mono "$build/client.exe" "$2"
