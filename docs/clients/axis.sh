#!/bin/sh
# sh axis.sh WSDL URL [PROGRAM.java]: generates stubs with Axis 1.4, then compiles and runs the program.
set -e
program=${3:-$(dirname "$0")/AxisClient.java}
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
CLASSPATH=$build
for jar in axis axis-jaxrpc axis-saaj commons-discovery commons-logging wsdl4j javax.activation javax.mail; do
    CLASSPATH=$CLASSPATH:${AXIS_JARS:-/usr/share/java}/$jar.jar
done
export CLASSPATH

java org.apache.axis.wsdl.WSDL2Java --noWrapped --output "$build" "$1"
javac -nowarn -d "$build" "$build"/sensordeploy/*.java "$program"
java "$(basename "$program" .java)" "$2"
