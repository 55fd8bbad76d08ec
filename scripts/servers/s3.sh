# moto, which speaks the S3 protocol.
wanted='moto[s3]==5.2.5 flask==3.1.3 flask-cors==6.0.5'
[ "$(cat installed 2>/dev/null)" = "$wanted" ] && exit 0
python3 -m venv --clear venv
set -f
venv/bin/pip install --quiet --disable-pip-version-check $wanted
echo "$wanted" >installed
