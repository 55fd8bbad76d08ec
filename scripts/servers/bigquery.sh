# local-bigquery, which speaks BigQuery's API and runs the SQL on DuckDB. It needs Python 3.13.
duckdb=1.5.5
wanted="local-bigquery==0.3.2 duckdb==$duckdb sqlglot==30.41.0 $(echo duckdb-extension-{spatial,ducklake,httpfs,icu}==$duckdb)"
[ "$(cat installed 2>/dev/null)" = "$wanted" ] && exit 0
if command -v pyenv >/dev/null; then export PYENV_VERSION="$(pyenv latest 3.13 2>/dev/null || true)"; fi
python3.13 -m venv --clear venv
venv/bin/pip install --quiet --disable-pip-version-check $wanted
# It would download any extension that it does not find in its home folder.
platform="$(venv/bin/python -c 'import duckdb; print(duckdb.sql("PRAGMA platform").fetchone()[0])')"
extensions="home/.duckdb/extensions/v$duckdb/$platform"
mkdir -p "$extensions"
cp venv/lib/python3.13/site-packages/duckdb_extension_*/extensions/v$duckdb/*.duckdb_extension "$extensions"
echo "$wanted" >installed
