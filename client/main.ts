#!/usr/bin/env node
import { runProgram } from './program';

// Each running query holds a thread of Node's pool, and with the default of four, file reads would stall behind them.
process.env.UV_THREADPOOL_SIZE ??= '16';

void runProgram(process.argv).then((code) => {
  process.exitCode = code;
  // After a failure, a client that has lost its server may never let go of the process.
  if (code !== 0) process.stdout.write('', () => setTimeout(() => process.exit(), 500).unref());
});
