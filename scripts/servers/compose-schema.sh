# check-jsonschema carries a copy of the Compose specification's schema.
[ -x venv/bin/check-jsonschema ] && exit 0
python3 -m venv venv
venv/bin/pip install --quiet 'check-jsonschema>=0.33,<1'
