#!/usr/bin/env node
// This folder is CommonJS, which Node starts sooner than a module.
let launcher;
try {
  launcher = require('../dist/launch.cjs');
} catch (error) {
  if (error.code !== 'MODULE_NOT_FOUND') throw error;
  console.error(
    `error: ${require('node:path').dirname(__dirname)}: this copy of shockmesh was never built, as happens when it is ` +
      'installed from git with scripts turned off. Install it again with scripts allowed, or install a tarball made by ' +
      '"npm pack", which needs none. In a checkout, run "npm ci".',
  );
  process.exit(2);
}
launcher.launch();
