#!/bin/sh
# sh axis.sh WSDL URL: generates stubs with Axis 1.4, then compiles and runs AxisClient.java.
set -e
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
CLASSPATH=$build
for jar in axis axis-jaxrpc axis-saaj commons-discovery commons-logging wsdl4j javax.activation javax.mail; do
    CLASSPATH=$CLASSPATH:${AXIS_JARS:-/usr/share/java}/$jar.jar
done
export CLASSPATH

java org.apache.axis.wsdl.WSDL2Java --noWrapped --output "$build" "$1"
javac -nowarn -d "$build" "$build"/sensordeploy/*.java "$(dirname "$0")/AxisClient.java"
java AxisClient "$2"
