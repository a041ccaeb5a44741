import { spawn } from 'node:child_process';
import { serveView } from '../view/server.js';

/** The program that opens an address. On a machine with no desktop there is none, as a text browser would be no use. */
function opener(): string | undefined {
  const { BROWSER, DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (BROWSER) return BROWSER;
  if (process.platform === 'darwin') return 'open';
  if (process.platform === 'win32') return 'explorer.exe';
  return DISPLAY || WAYLAND_DISPLAY ? 'xdg-open' : undefined;
}

function openInBrowser(url: string): void {
  const apologise = (): void => console.error('No browser could be started, so open that address yourself.');
  const program = opener();
  if (program) spawn(program, [url], { detached: true, stdio: 'ignore' }).on('error', apologise).unref();
  else apologise();
}

/** Serves until it is interrupted, which is how it is meant to end. */
export async function viewCommand(folder: string, flags: { port?: number; open: boolean }): Promise<number> {
  const { url, close } = await serveView(folder, flags.port);
  const interrupted = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, resolve);
  });
  console.log(url);
  console.error(`Showing ${folder}, to this machine only. Ctrl-C stops.`);
  if (flags.open) openInBrowser(url);
  await interrupted;
  close();
  return 0;
}
