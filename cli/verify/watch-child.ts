// One round of `--watch` on a module. The arguments are its path, and the flags as JSON.
import { reportError } from '../report-error.js';
import type { VerifyFlags } from './flags.js';
import { verifyOnce } from './verify-once.js';

const [path, flags] = process.argv.slice(2) as [string, string];
// This process makes one search, so a JVM that it starts is not set for long use.
await verifyOnce(path, { ...(JSON.parse(flags) as VerifyFlags), watch: false }).catch(reportError);
