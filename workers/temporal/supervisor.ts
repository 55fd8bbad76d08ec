// Runs a program for as long as this process's standard input is open. The kernel closes that when the parent ends,
// even by SIGKILL, so no server outlives the command that started it. Usage: supervisor <kill|ask> <program> [options]
import { spawn } from 'node:child_process';

const GRACE_MS = 5000;

// The server's database names partners' files, so it is the owner's alone.
process.umask(0o077);
const [manner, program = '', ...options] = process.argv.slice(2);
const child = spawn(program, options, { stdio: ['ignore', 'ignore', 'inherit'] });
child.on('exit', (code) => process.exit(code ?? 1));
child.on('error', (error) => {
  console.error(error.message);
  process.exit(1);
});

function stop(): void {
  child.kill(manner === 'kill' ? 'SIGKILL' : 'SIGTERM');
  setTimeout(() => child.kill('SIGKILL'), GRACE_MS);
}

process.stdin.on('close', stop).resume();
process.on('SIGTERM', stop);
