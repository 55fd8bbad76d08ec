# The newest long-term Node, to try the package on. The npm package `node` links its binary in an install script.
[ -x node_modules/node/bin/node ] && exit 0
echo '{"private":true,"allowScripts":{"node":true}}' >package.json
npm install --silent --no-audit --no-fund node@24
node_modules/node/bin/node --version
