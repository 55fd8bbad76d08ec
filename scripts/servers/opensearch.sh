# OpenSearch's module-free distribution, which is on Maven Central. It runs on Java 17 or later.
version=2.19.6
[ -x "opensearch-$version/bin/opensearch" ] && exit 0

if ! command -v mvn >/dev/null || ! command -v unzip >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends default-jre-headless maven unzip >/dev/null
fi
rm -rf partial
mvn -B -q org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy -DoutputDirectory=partial \
  -Dartifact="org.opensearch.distribution.integ-test-zip:opensearch:$version:zip"
unzip -q "partial/opensearch-$version.zip" -d partial
mv "partial/opensearch-$version" .
rm -rf partial
