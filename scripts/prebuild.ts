/** Compiles the addon for one target of this system, such as `darwin-x64`, from the `native/generated` that is there. */
import { compileWithCmake } from './addon.js';

const [target] = process.argv.slice(2);
await compileWithCmake(target, `build/${target}`, ['--arch', target.split('-')[1]]);
