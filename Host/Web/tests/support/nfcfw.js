// The real command line, as `dotnet build Host` left it.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const PATIENCE_MS = 60_000;
const HOST = fileURLToPath(new URL('../../..', import.meta.url));

/** Finds the newer of a project's Debug and Release builds. @param {string} project @param {string} name */
function built(project, name) {
  const builds = ['Debug', 'Release'].map((kind) => join(HOST, project, 'bin', kind, 'net10.0', name)).filter(existsSync);
  if (builds.length === 0) {
    throw new Error(`${name} is not built: run "dotnet build Host" first.`);
  }
  return builds.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs)[0];
}

/** A scratch folder with a fresh key pair. */
export class Workshop {
  #folder = mkdtempSync(join(tmpdir(), 'nfcfw web '));
  #tool = built('Cli', 'nfcfw.dll');

  constructor() {
    this.#run('update', 'keygen');
  }

  /** Signs one of Host/Modules, padded to `length`. @param {string} module @param {string} version */
  pack(module, version, length = 0) {
    const assembly = readFileSync(built(`Modules/${module}`, `${module}.dll`));
    writeFileSync(join(this.#folder, 'module.dll'), Buffer.concat([assembly], Math.max(length, assembly.length)));
    this.#run('update', 'pack', 'module.dll', '--key', 'signing-key.pem', '--version', version, '--output', 'image.bin');
    return { name: `module-${version}.bin`, mimeType: 'application/octet-stream', buffer: readFileSync(join(this.#folder, 'image.bin')) };
  }

  /** Starts `nfcfw sim` with the key and this content. @param {Buffer} content */
  async startBoard(content) {
    writeFileSync(join(this.#folder, 'content.ndef'), content);
    const sim = spawn('dotnet', [this.#tool, 'sim', '--udp', '0', '--key', 'update-key.pem', '--ndef', 'content.ndef'], { cwd: this.#folder });
    const closed = once(sim, 'close');
    const board = { port: 0, log: '', stop: () => (sim.kill(), closed) };
    sim.stderr.on('data', (text) => (board.log += text));
    try {
      const [ready] = await Promise.race([once(createInterface(sim.stdout), 'line', { signal: AbortSignal.timeout(PATIENCE_MS) }), closed]);
      board.port = Number(ready.split(':').at(-1));
      return board;
    } catch (cause) {
      await board.stop();
      throw new Error(`The simulator did not start: ${board.log}`, { cause });
    }
  }

  close() {
    rmSync(this.#folder, { recursive: true });
  }

  /** @param {string[]} words */
  #run(...words) {
    execFileSync('dotnet', [this.#tool, ...words], { cwd: this.#folder, timeout: PATIENCE_MS });
  }
}
