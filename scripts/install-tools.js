// npm runs `prepare` and `prepack` in a fresh clone too, before the build's tools are there. This is plain JavaScript,
// since tsx is one of those tools.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/tsx')) {
  // npm would report success, and leave a link to the temporary clone that it has deleted.
  if (process.env.npm_config_global === 'true' && process.env._PACOTE_NO_PREPARE_) {
    console.error('npm cannot build a global install from git. Run "npm pack <git URL>", and install that tarball.');
    process.exit(1);
  }
  // The flags undo the settings that the outer npm hands down, and standard output is left to it.
  execSync('npm ci --ignore-scripts --include=dev --include=optional --no-global --no-dry-run --no-json', {
    stdio: ['ignore', 2, 2],
  });
}
