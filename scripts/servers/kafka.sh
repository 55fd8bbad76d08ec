# The Kafka broker's jars, and the native part of Confluent's client, built from the source in its package.
KAFKA_VERSION=4.1.2

apt_install() {
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

if [ ! -f "libs/kafka_2.13-$KAFKA_VERSION.jar" ]; then
  command -v mvn >/dev/null || apt_install maven default-jre-headless
  echo "Fetching Kafka $KAFKA_VERSION with Maven" >&2
  cat >pom.xml <<POM
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>burnish</groupId><artifactId>test-broker</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>$KAFKA_VERSION</version></dependency>
    <dependency><groupId>org.slf4j</groupId><artifactId>slf4j-simple</artifactId><version>1.7.36</version></dependency>
  </dependencies>
</project>
POM
  rm -rf libs libs.partial
  mvn -B -q org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies -DoutputDirectory=libs.partial
  mv libs.partial libs
fi

package="$BURNISH_ROOT/node_modules/@confluentinc/kafka-javascript"
built="$PWD/client-$(node -p "[require(process.argv[1]).version, process.versions.modules, process.arch].join('-')" "$package/package.json")"

if [ ! -d "$built" ]; then
  # Without these headers the build succeeds, and lacks zstd, gzip or TLS.
  echo -e '#include <zstd.h>\n#include <zlib.h>\n#include <openssl/ssl.h>' | g++ -E -x c++ - >/dev/null 2>&1 ||
    apt_install build-essential python3 libzstd-dev zlib1g-dev libssl-dev
  echo "Building the Kafka client, once. It takes about 3 minutes." >&2
  rm -rf source "$built.partial"
  cp -RL "$package" source
  (
    cd source
    # JOBS makes two steps of the package's build race. The headers beside Node spare node-gyp a download.
    unset JOBS
    export CKJS_LINKING=dynamic MKL_NO_DEBUG_SYMBOLS=y NODE_PATH="$BURNISH_ROOT/node_modules"
    export npm_config_nodedir="$(node -p "path.resolve(fs.realpathSync(process.execPath), '../..')")"
    npm run configure && npm run build
  ) >build.log 2>&1 || { tail -40 build.log >&2; exit 1; }
  mkdir -p "$built.partial"/{Release,deps}
  cp source/build/Release/*.node "$built.partial/Release"
  find source/build/deps -maxdepth 1 \( -name '*.so.*' -o -name '*.dylib' \) -exec cp {} "$built.partial/deps" \;
  mv "$built.partial" "$built"
  rm -rf source
fi

# `npm ci` removes the build, so it is put back from the cache.
if [ ! -f "$package/build/Release/confluent-kafka-javascript.node" ]; then
  rm -rf "$package/build" "$package/build.partial"
  cp -R "$built" "$package/build.partial"
  mv "$package/build.partial" "$package/build"
fi
