# ZetaSQL, Google's own analyzer for BigQuery's SQL.
wanted=zetasql==0.1.5
[ "$(cat installed 2>/dev/null)" = "$wanted" ] && [ -f zetasql.compiled ] && exit 0
rm -f zetasql.compiled
python3 -m venv --clear venv
venv/bin/pip install --quiet --disable-pip-version-check "$wanted"
# Without a port it only compiles the library, which takes most of a minute.
venv/bin/python -I "$BURNISH_ROOT/test/support/servers/zetasql.py"
echo "$wanted" >installed
