# fake-gcs-server, which speaks the protocol of Google Cloud Storage. Building it needs Go and takes minutes.
wanted=github.com/fsouza/fake-gcs-server@v1.56.1
[ "$(cat installed 2>/dev/null)" = "$wanted" ] && exit 0
GOBIN="$PWD" go install "$wanted"
echo "$wanted" >installed
