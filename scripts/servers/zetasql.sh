# ZetaSQL, Google's own analyzer for BigQuery's SQL.
wanted=zetasql==0.1.5
[ "$(cat installed 2>/dev/null)" = "$wanted" ] && exit 0
python3 -m venv --clear venv
venv/bin/pip install --quiet --disable-pip-version-check "$wanted"
echo "$wanted" >installed
