/** A further thread for the kernels. It tells its parent when it is ready, and ends with its back end. */
import { type HelperTicket, serveAsHelper } from '../kernels/wasm.js';

self.onmessage = async ({ data }: MessageEvent<HelperTicket>) => {
  postMessage('ready');
  await serveAsHelper(data).finally(close);
};

// The parent must not wait for ever on a ticket that cannot be read.
self.onmessageerror = () => {
  postMessage('failed');
  close();
};
