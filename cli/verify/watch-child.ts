// One round of `--watch` on a module. The arguments are its path, and the flags as JSON.
import { reportError } from '../report-error.js';
import type { VerifyFlags } from './flags.js';
import { verifyOnce } from './verify-once.js';

const [path, flags] = process.argv.slice(2) as [string, string];
await verifyOnce(path, { ...(JSON.parse(flags) as VerifyFlags), watch: false }).catch(reportError);
