/** npm runs this on install, and again on the first `npx shockmesh` in a checkout, which should not wait for a build. */
import { isBuildCurrent } from './stamp.js';

if (!isBuildCurrent()) await import('./build.js');
